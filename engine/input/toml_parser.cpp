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

constexpr std::string_view event_header = "[[event]]";

std::uint32_t count_lines(std::string_view text) {
  return static_cast<std::uint32_t>(std::count(text.begin(), text.end(), '\n'));
}

// Finds where table headers start, and refuses what is past a limit. It runs before the parser,
// which is slow to reach a limit and overflows its stack on deep keys.
std::vector<std::size_t> survey(std::string_view text, const Origin& origin) {
  std::vector<std::size_t> headers;
  std::size_t brackets = 0;
  std::size_t dots = 0;
  std::size_t events = 0;
  std::size_t checks = 0;
  bool is_value = false;
  for (std::size_t at = 0; at < text.size();) {
    const char c = text[at];
    if (c == '#' || c == '"' || c == '\'') {
      at = skip_text(text, at);
      continue;
    }
    const auto refuse = [&](const std::string& excess) {
      throw InputError(
          located({origin.file, count_lines(text.substr(0, at)) + 1}, "", excess + ", the limit"));
    };
    if (brackets == 0 && (c == '=' || c == '\n')) is_value = c == '=';
    if (brackets == 0 && c == '[' && !is_value) {
      headers.push_back(at);
      if (text.substr(at).starts_with("[[expect]]")) ++checks;
    }
    if (c == '[' || c == '{') ++brackets;
    if ((c == ']' || c == '}') && brackets > 0) --brackets;
    if (c == '.') ++dots;
    if (c == '\n' || c == ',' || c == '=') dots = 0;
    if (c == 's' && text.substr(at, 4) == "send") ++events;
    if (brackets + dots > max_nesting) refuse(fmt::format("nested over {} deep", max_nesting));
    if (events > max_events) refuse(fmt::format("more than {} events", max_events));
    if (checks > max_checks) refuse(fmt::format("more than {} checks", max_checks));
    ++at;
  }
  return headers;
}

// `start` is where the parsed text starts; without a line there, nodes get none.
Node convert(const toml::node& node, const Origin& start) {
  const Origin origin{start.file, start.line > 0 ? start.line - 1 + node.source().begin.line : 0};
  if (const auto* value = node.as_boolean()) return Node::of_bool(value->get(), origin);
  if (const auto* value = node.as_integer()) return Node::of_integer(value->get(), origin);
  if (const auto* value = node.as_floating_point()) return Node::of_float(value->get(), origin);
  if (const auto* value = node.as_string()) return Node::of_text(value->get(), origin);
  if (const auto* array = node.as_array()) {
    Node result = Node::array(origin);
    result.items.reserve(array->size());
    for (const toml::node& item : *array) result.items.push_back(convert(item, start));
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
    result.items.emplace_back(convert(*item, start)).key = key->str();
  }
  return result;
}

// Returns the text of each event that is directly followed by another [[event]]. No later line can
// add keys to such an event, so it can be parsed alone.
std::vector<std::string_view> closed_events(std::string_view text,
                                            const std::vector<std::size_t>& headers) {
  std::vector<std::string_view> events;
  std::optional<std::size_t> open;
  for (const std::size_t at : headers) {
    const std::string_view header = text.substr(at);
    if (header.starts_with(event_header) && (at == 0 || text[at - 1] == '\n')) {
      if (open) events.push_back(text.substr(*open, at - *open));
      open = at;
    } else if (!header.starts_with("[event.") && !header.starts_with("[[event.")) {
      open.reset();
    }
  }
  return events;
}

// For each [[event.steps]] or dotted key, toml++ searches all that came before. Events are parsed
// one by one, so that the time stays in proportion to their number.
Node parse_in_pieces(std::string_view text, const std::vector<std::string_view>& pieces,
                     const Origin& origin) {
  std::vector<Node> events;
  events.reserve(pieces.size() + 1);
  std::string rest;
  std::uint32_t line = 1;
  for (const std::string_view piece : pieces) {
    const std::string_view before(text.data(), piece.data());
    line += count_lines(before);
    events.push_back(convert(*toml::parse(piece)["event"][0].node(), {origin.file, line}));
    line += count_lines(piece);
    rest.append(before).append(count_lines(piece), '\n');
    text.remove_prefix(before.size() + piece.size());
  }
  Node root = convert(toml::parse(rest.append(text)), {origin.file, 1});
  if (Node* list = root.find("event"); list != nullptr && !events.empty()) {
    const auto others = events.insert(events.end(), std::move_iterator(list->items.begin()),
                                      std::move_iterator(list->items.end()));
    std::inplace_merge(events.begin(), others, events.end(),
                       [](const Node& a, const Node& b) { return a.origin.line < b.origin.line; });
    list->origin = events[0].origin;
    list->items = std::move(events);
  }
  return root;
}

std::string_view line_of(std::string_view text, std::uint32_t line) {
  for (; line > 1 && text.find('\n') != std::string_view::npos; --line) {
    text.remove_prefix(text.find('\n') + 1);
  }
  return text.substr(0, text.find('\n'));
}

}  // namespace

Node parse_toml(std::string_view text, const Origin& origin) {
  try {
    return parse_in_pieces(text, closed_events(text, survey(text, origin)), origin);
  } catch (const toml::parse_error&) {
    // Only the whole text tells which fault comes first, and on which line.
  }
  try {
    return convert(toml::parse(text), {origin.file, 1});
  } catch (const toml::parse_error& error) {
    const std::uint32_t line = error.source().begin.line;
    throw InputError(located({origin.file, line}, "",
                             fmt::format("not valid TOML at {}: {}", in_quotes(line_of(text, line)),
                                         error.description())));
  }
}

Node parse_toml_value(std::string_view text, const Origin& origin) {
  survey(text, origin);
  try {
    const toml::table parsed = toml::parse(fmt::format("value = {}", text));
    if (parsed.size() == 1) return convert(*parsed.get("value"), {origin.file, 0});
  } catch (const toml::parse_error&) {
    // Shells remove quotes, so `mode=Eco` has to work without them.
  }
  return Node::of_text(text, origin);
}

}  // namespace simrun
