#include "engine/input/node.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "engine/core/error.hpp"
#include "engine/core/names.hpp"

namespace simrun {

constexpr std::array kind_names{"a table",        "a list",   "true or false",
                                "a whole number", "a number", "text in quotes"};

std::string located(const Origin& origin, std::string_view key, std::string_view problem) {
  std::string text;
  if (origin.file) {
    text = *origin.file + (origin.line > 0 ? fmt::format(":{}: ", origin.line) : ": ");
  }
  if (!key.empty()) text.append(utf8_prefix(key, 200)).append(": ");
  return text.append(problem);
}

Node Node::table(const Origin& origin) { return {.kind = Kind::Table, .origin = origin}; }

Node Node::array(const Origin& origin) { return {.kind = Kind::Array, .origin = origin}; }

Node Node::of_bool(bool value, const Origin& origin) {
  return {.kind = Kind::Bool, .origin = origin, .integer = value ? 1 : 0};
}

Node Node::of_integer(std::int64_t value, const Origin& origin) {
  return {.kind = Kind::Integer,
          .origin = origin,
          .integer = value,
          .number = static_cast<double>(value)};
}

Node Node::of_float(double value, const Origin& origin) {
  return {.kind = Kind::Float, .origin = origin, .number = value};
}

Node Node::of_text(std::string_view value, const Origin& origin) {
  return {.kind = Kind::Text, .origin = origin, .text = std::string(value)};
}

const Node* Node::find(std::string_view name) const {
  if (kind != Kind::Table) return nullptr;
  const auto found =
      std::find_if(items.begin(), items.end(), [&](const Node& item) { return item.key == name; });
  return found == items.end() ? nullptr : &*found;
}

Node* Node::find(std::string_view name) {
  return const_cast<Node*>(std::as_const(*this).find(name));
}

Node& Node::set(std::string_view name, Node value) {
  value.key = name;
  Node* old = find(name);
  return old != nullptr ? *old = std::move(value) : items.emplace_back(std::move(value));
}

std::optional<Node> Node::take(std::string_view name) {
  Node* found = find(name);
  if (found == nullptr) return std::nullopt;
  Node taken = std::move(*found);
  items.erase(items.begin() + (found - items.data()));
  return taken;
}

void Node::refuse(std::string_view path, std::string_view problem) const {
  throw InputError(located(origin, path, problem));
}

void Node::expect(Kind wanted, std::string_view path) const {
  if (kind == wanted || (wanted == Kind::Float && is_number())) return;
  refuse(path, fmt::format("expected {}, found {}", kind_names[static_cast<std::size_t>(wanted)],
                           describe()));
}

std::string Node::describe() const {
  switch (kind) {
    case Kind::Bool:
      return integer != 0 ? "true" : "false";
    case Kind::Integer:
      return std::to_string(integer);
    case Kind::Float:
      return fmt::format("{}", number);
    case Kind::Text:
      return "the text " + in_quotes(text);
    default:
      return kind_names[static_cast<std::size_t>(kind)];
  }
}

}  // namespace simrun
