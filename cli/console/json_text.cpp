#include "cli/console/json_text.hpp"

#include <fmt/format.h>

#include <cmath>

namespace simrun::json_text {

std::string number(double value) {
  return std::isfinite(value) ? fmt::format("{}", value) : "null";
}

std::string count(std::size_t value) { return std::to_string(value); }

std::string boolean(bool value) { return value ? "true" : "false"; }

std::string text(std::string_view words) {
  std::string quoted = "\"";
  for (const char letter : words) {
    const auto byte = static_cast<unsigned char>(letter);
    if (letter == '"' || letter == '\\') quoted += '\\';
    quoted += byte < ' ' || byte == 0x7f ? fmt::format("\\u{:04x}", byte) : std::string(1, letter);
  }
  return quoted + '"';
}

std::string array(std::span<const std::string> items) {
  return fmt::format("[{}]", fmt::join(items, ", "));
}

std::string object(const Members& members) {
  std::string inside;
  for (const auto& [name, value] : members) {
    inside += fmt::format("{}{}: {}", inside.empty() ? "" : ", ", text(name), value);
  }
  return '{' + inside + '}';
}

}  // namespace simrun::json_text
