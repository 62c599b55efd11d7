#include <fmt/core.h>

#include <algorithm>

#include "engine/input/toml.hpp"

namespace simrun {
namespace {

constexpr std::size_t line_columns = 100;

std::string string_literal(std::string_view text) {
  std::string result = "\"";
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (c == '"' || c == '\\') result += '\\';
    result += byte < ' ' || byte == 0x7f ? fmt::format("\\u{:04x}", byte) : std::string(1, c);
  }
  return result + '"';
}

std::string key_text(const std::string& key) {
  const bool is_bare = !key.empty() && std::all_of(key.begin(), key.end(), [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_';
  });
  return is_bare ? key : string_literal(key);
}

std::string joined_items(const Node& node, std::string_view separator) {
  std::string text;
  for (const Node& item : node.items) {
    if (!text.empty()) text += separator;
    if (node.kind == Node::Kind::Table) text += key_text(item.key) + " = ";
    text += write_toml_value(item);
  }
  return text;
}

// Tables at the top, and lists of them, get headers; deeper ones read better inline.
bool has_header(const Node& node, bool at_top) {
  const auto is_table = [](const Node& item) { return item.kind == Node::Kind::Table; };
  return at_top &&
         (is_table(node) ||
          (!node.items.empty() && std::all_of(node.items.begin(), node.items.end(), is_table)));
}

void write_entries(const Node& table, bool at_top, std::string& text) {
  for (const Node& item : table.items) {
    if (has_header(item, at_top)) continue;
    std::string value = write_toml_value(item);
    if (item.kind == Node::Kind::Array && value.size() > line_columns &&
        !item.items[0].is_number()) {
      value = "[\n  " + joined_items(item, ",\n  ") + ",\n]";
    }
    text += key_text(item.key) + " = " + value + '\n';
  }
}

}  // namespace

std::string write_toml_value(const Node& value) {
  switch (value.kind) {
    case Node::Kind::Table:
      return value.items.empty() ? "{}" : "{ " + joined_items(value, ", ") + " }";
    case Node::Kind::Array:
      return "[" + joined_items(value, ", ") + "]";
    case Node::Kind::Text:
      return string_literal(value.text);
    case Node::Kind::Float: {
      const std::string digits = fmt::format("{}", value.number);
      return digits.find_first_of(".en") == std::string::npos ? digits + ".0" : digits;
    }
    default:
      return value.describe();
  }
}

std::string write_toml(const Node& table) {
  std::string text;
  write_entries(table, true, text);
  for (const Node& item : table.items) {
    if (!has_header(item, true)) continue;
    if (item.kind == Node::Kind::Table) {
      text += "\n[" + key_text(item.key) + "]\n";
      write_entries(item, false, text);
      continue;
    }
    for (const Node& element : item.items) {
      text += "\n[[" + key_text(item.key) + "]]\n";
      write_entries(element, false, text);
    }
  }
  return text;
}

}  // namespace simrun
