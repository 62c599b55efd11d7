#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>

#include "engine/core/error.hpp"
#include "engine/core/names.hpp"
#include "engine/input/toml.hpp"

namespace simrun {
namespace {

// The position just past the comment or string that starts at `at`.
std::size_t skip_text(std::string_view text, std::size_t at) {
  if (text[at] == '#') return std::min(text.find('\n', at), text.size());
  const std::string triple(3, text[at]);
  const std::string_view quote = text.substr(at, text.substr(at, 3) == triple ? 3 : 1);
  for (at += quote.size(); at < text.size(); ++at) {
    if (text[at] == '\\' && quote[0] == '"') {
      ++at;
    } else if (text.substr(at, quote.size()) == quote) {
      return quote.size() == 1 ? at + 1 : std::min(text.find_first_not_of(quote, at), text.size());
    }
  }
  return text.size();
}

// Runs before the parser, which is slow to reach a limit and overflows its stack on deep keys.
void refuse_excess(std::string_view text, const Origin& origin) {
  std::size_t brackets = 0;
  std::size_t dots = 0;
  std::size_t events = 0;
  for (std::size_t at = 0; at < text.size();) {
    const char c = text[at];
    if (c == '#' || c == '"' || c == '\'') {
      at = skip_text(text, at);
      continue;
    }
    if (c == '[' || c == '{') ++brackets;
    if ((c == ']' || c == '}') && brackets > 0) --brackets;
    if (c == '.') ++dots;
    if (c == '\n' || c == ',' || c == '=') dots = 0;
    if (c == 's' && text.substr(at, 4) == "send") ++events;
    if (brackets + dots > max_nesting || events > max_events) {
      const auto line = static_cast<std::uint32_t>(std::count(text.data(), &text[at], '\n') + 1);
      throw InputError(located({origin.file, line}, "",
                               events > max_events
                                   ? fmt::format("more than {} events, the limit", max_events)
                                   : fmt::format("nested over {} deep, the limit", max_nesting)));
    }
    ++at;
  }
}

Node convert(const toml::node& node, const Origin& file, bool has_lines) {
  const Origin origin = has_lines ? Origin{file.file, node.source().begin.line} : file;
  if (const auto* value = node.as_boolean()) return Node::of_bool(value->get(), origin);
  if (const auto* value = node.as_integer()) return Node::of_integer(value->get(), origin);
  if (const auto* value = node.as_floating_point()) return Node::of_float(value->get(), origin);
  if (const auto* value = node.as_string()) return Node::of_text(value->get(), origin);
  if (const auto* array = node.as_array()) {
    Node result = Node::array(origin);
    result.items.reserve(array->size());
    for (const toml::node& item : *array) result.items.push_back(convert(item, file, has_lines));
    return result;
  }
  if (!node.is_table()) {
    throw InputError(located(origin, "", "dates and clock times are not used; give seconds"));
  }
  // toml++ sorts keys by name, but the order of a sweep's keys has a meaning.
  std::vector<std::pair<const toml::key*, const toml::node*>> entries;
  for (const auto& [key, item] : *node.as_table()) entries.emplace_back(&key, &item);
  std::sort(entries.begin(), entries.end(), [](const auto& a, const auto& b) {
    return a.first->source().begin < b.first->source().begin;
  });
  Node result = Node::table(origin);
  result.items.reserve(entries.size());
  for (const auto& [key, item] : entries) {
    result.items.emplace_back(convert(*item, file, has_lines)).key = key->str();
  }
  return result;
}

std::string_view line_of(std::string_view text, std::uint32_t line) {
  for (; line > 1 && text.find('\n') != std::string_view::npos; --line) {
    text.remove_prefix(text.find('\n') + 1);
  }
  return text.substr(0, text.find('\n'));
}

}  // namespace

Node parse_toml(std::string_view text, const Origin& origin) {
  refuse_excess(text, origin);
  try {
    return convert(toml::parse(text), origin, true);
  } catch (const toml::parse_error& error) {
    const std::uint32_t line = error.source().begin.line;
    throw InputError(located({origin.file, line}, "",
                             fmt::format("not valid TOML at {}: {}", in_quotes(line_of(text, line)),
                                         error.description())));
  }
}

Node parse_toml_value(std::string_view text, const Origin& origin) {
  refuse_excess(text, origin);
  try {
    const toml::table parsed = toml::parse(fmt::format("value = {}", text));
    if (parsed.size() == 1) return convert(*parsed.get("value"), origin, false);
  } catch (const toml::parse_error&) {
    // Shells eat quotes, so `mode=Eco` has to work.
  }
  return Node::of_text(text, origin);
}

}  // namespace simrun
