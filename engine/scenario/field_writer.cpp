#include "engine/scenario/field_writer.hpp"

#include <fmt/core.h>

#include <charconv>

#include "engine/fields/value.hpp"

namespace simrun {
namespace {

using Kind = Type::Kind;

// Returns 0.1 rather than 0.10000000149011612, wherever both narrow to the same float.
double shortest_equivalent(float value) {
  const std::string digits = fmt::format("{}", value);
  double shortest = value;
  std::from_chars(digits.data(), digits.data() + digits.size(), shortest);
  const bool is_same = std::abs(shortest) <= std::numeric_limits<float>::max() &&
                       static_cast<float>(shortest) == value;
  return is_same ? shortest : value;
}

Node list_node(const Type& element, const std::byte* place, std::size_t length) {
  Node list = Node::array();
  for (std::size_t i = 0; i < length; ++i) {
    list.items.push_back(to_node(element, place + i * element.size));
  }
  return list;
}

Node named_entries_node(const Type& type, const std::byte* place) {
  const Field& field = *named_entries(type);
  Node list =
      list_node(*field.type->element, place + field.offset, used_length(type, field, place));
  Node table = Node::table();
  for (Node& entry : list.items) {
    const std::string name = entry.take(field.name_key)->text;
    table.set(name, std::move(entry));
  }
  return table;
}

Node table_node(const Type& type, const std::byte* place) {
  if (named_entries(type) != nullptr) return named_entries_node(type, place);
  Node table = Node::table();
  for (const Field& field : type.fields) {
    const std::byte* member = place + field.offset;
    Node value = field.type->kind == Kind::Array
                     ? list_node(*field.type->element, member, used_length(type, field, place))
                     : to_node(*field.type, member);
    const bool is_blank = !is_set(value.number) ||
                          (value.kind == Node::Kind::Text && value.text.empty()) ||
                          (value.kind == Node::Kind::Array && value.items.empty());
    if (is_count(type, field) || (is_blank && !field.is_required)) continue;
    table.set(field.name, std::move(value));
  }
  return table;
}

}  // namespace

Node to_node(const Type& type, const std::byte* place) {
  if (type.kind == Kind::Struct) return table_node(type, place);
  if (type.kind == Kind::Array) return list_node(*type.element, place, type.length());
  if (type.kind == Kind::Text) return Node::of_text(load_text(type, place));
  const double value = load_scalar(type, place);
  if (type.kind == Kind::Bool) return Node::of_bool(value != 0);
  if (type.kind == Kind::Enum) return Node::of_text(type.names[static_cast<std::size_t>(value)]);
  if (is_integer(type)) return Node::of_integer(static_cast<std::int64_t>(value));
  return Node::of_float(type.size == sizeof(float) ? shortest_equivalent(static_cast<float>(value))
                                                   : value);
}

}  // namespace simrun
