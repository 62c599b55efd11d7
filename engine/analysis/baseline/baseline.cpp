#include "engine/analysis/baseline/baseline.hpp"

#include <fmt/core.h>

#include <cmath>

#include "engine/input/key_path.hpp"
#include "engine/input/toml.hpp"
#include "engine/scenario/field_reader.hpp"

namespace simrun {
namespace {

constexpr std::int64_t baseline_version = 1;
constexpr Tick most_spans = 40;

std::string number_text(double value) {
  return std::isnan(value) ? "nan" : write_toml_value(Node::of_float(value));  // never "-nan"
}

std::string string_text(std::string_view text) { return write_toml_value(Node::of_text(text)); }

// Most spans only rise or fall, so that the samples at their ends are their extremes.
Span plain_span(double before, double last, std::string hash) {
  return {last, std::min(before, last), std::max(before, last), std::move(hash)};
}

std::string write_spans(const std::vector<Span>& spans, const Grid& grid) {
  std::string text;
  for (std::size_t index = 0; index < spans.size(); ++index) {
    const Span& span = spans[index];
    if (span.hash.empty()) continue;
    const Span plain = plain_span(spans[index == 0 ? 0 : index - 1].last, span.last, {});
    text += fmt::format("  [{}, {}, ", number_text(to_seconds(grid.end_of(index))),
                        number_text(span.last));
    if (span.low != plain.low || span.high != plain.high) {
      text += fmt::format("{}, {}, ", number_text(span.low), number_text(span.high));
    }
    text += string_text(span.hash) + "],\n";
  }
  return text;
}

void refuse_conflict_markers(std::string_view text, const Origin& origin) {
  for (std::uint32_t line = 1; !text.empty(); ++line) {
    if (text.starts_with("<<<<<<<") || text.starts_with("=======") || text.starts_with(">>>>>>>")) {
      throw InputError(located({origin.file, line}, "", "a merge conflict is not resolved"));
    }
    text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
  }
}

const Node& member(const Node& table, std::string_view key, Node::Kind kind,
                   std::string_view path = {}) {
  const Node* node = table.find(key);
  if (node == nullptr) table.refuse(member_path(path, key), "is missing");
  node->expect(kind, member_path(path, key));
  return *node;
}

std::int64_t read_count(const Node& table, std::string_view key, std::int64_t least,
                        std::string_view path = {}) {
  constexpr std::int64_t most = std::int64_t{1} << 53U;
  const Node& node = member(table, key, Node::Kind::Integer, path);
  if (node.integer < least || node.integer > most) {
    node.refuse(member_path(path, key), fmt::format("must be from {} to {}", least, most));
  }
  return node.integer;
}

double read_number(const Node& node, std::string_view path) {
  if (!node.is_number()) node.refuse(path, "expected a number, found " + node.describe());
  return node.number;
}

std::size_t read_span_index(const Node& time, const Grid& grid, std::string_view path) {
  const double time_s = read_number(time, path);
  if (time_s >= 0 && time_s <= max_time_s) {
    const std::size_t index = grid.span_of(to_ticks(time_s));
    if (grid.end_of(index) == to_ticks(time_s)) return index;
  }
  time.refuse(path, fmt::format("no span ends at {} s, given ticks and span_ticks", time_s));
}

std::vector<Span> read_spans(const Node& list, const Grid& grid) {
  const std::string path = member_path("signals", list.key);
  list.expect(Node::Kind::Array, path);
  if (list.items.empty()) list.refuse(path, "needs a row for 0 s");
  std::vector<Span> spans;
  const auto hold_until = [&](std::size_t count) {
    if (!spans.empty()) spans.resize(count, plain_span(spans.back().last, spans.back().last, {}));
  };
  for (const Node& row : list.items) {
    const std::vector<Node>& cells = row.items;
    if (row.kind != Node::Kind::Array || (cells.size() != 3 && cells.size() != 5)) {
      row.refuse(path, "expected [time_s, value, hash] or [time_s, value, lowest, highest, hash]");
    }
    const std::size_t index = read_span_index(cells[0], grid, path);
    if (index < spans.size() || (spans.empty() && index > 0)) {
      row.refuse(path, "times must start at 0 and rise");
    }
    hold_until(index);
    cells.back().expect(Node::Kind::Text, path);
    const double last = read_number(cells[1], path);
    Span span = plain_span(index == 0 ? last : spans.back().last, last, cells.back().text);
    if (cells.size() == 5) {
      span.low = read_number(cells[2], path);
      span.high = read_number(cells[3], path);
    }
    spans.push_back(std::move(span));
  }
  hold_until(grid.spans());
  return spans;
}

}  // namespace

Grid Grid::covering(Tick ticks) {
  for (Tick decade = 1;; decade *= 10) {
    for (const Tick digit : {1, 2, 3, 5}) {
      if (digit * decade * most_spans >= ticks) return {ticks, digit * decade};
    }
  }
}

std::string write_baseline(const Baseline& baseline) {
  std::string text = fmt::format(
      "# Written by `simrun test --update`.\n"
      "format = {}\nscenario = {}\ndigest = {}\nticks = {}\nspan_ticks = {}\n\n[summary]\n",
      baseline_version, string_text(baseline.scenario), string_text(baseline.digest),
      baseline.grid.ticks, baseline.grid.span_ticks);
  for (const auto& [name, value] : baseline.summary) {
    text += fmt::format("{} = {}\n", name, number_text(value));
  }
  text += "\n[messages]\n";
  for (const auto& [name, tally] : baseline.messages) {
    text += fmt::format("{} = {{ count = {}, hash = {}{} }}\n", name, tally.count,
                        string_text(tally.hash),
                        tally.events.empty() ? "" : ", events = " + string_text(tally.events));
  }
  text +=
      "\n# A row for each span in which the signal moves: [time_s, value, hash] at its end, or\n"
      "# [time_s, value, lowest, highest, hash] if it peaks on the way.\n[signals]\n";
  for (const auto& [name, spans] : baseline.signals) {
    text += fmt::format("{} = [\n{}]\n", name, write_spans(spans, baseline.grid));
  }
  return text;
}

Baseline read_baseline(const std::filesystem::path& file, Warnings& warnings) {
  const Origin origin = Origin::named(file.string());
  const std::string text = decode_text(read_file(file), file.string(), warnings);
  refuse_conflict_markers(text, origin);
  const Node root = parse_toml(text, origin);
  if (const Node& format = member(root, "format", Node::Kind::Integer);
      format.integer != baseline_version) {
    format.refuse("format", fmt::format("this simrun reads only format {}", baseline_version));
  }
  refuse_unknown_keys(root, "",
                      name_list("format", "scenario", "digest", "ticks", "span_ticks", "summary",
                                "messages", "signals"));
  Baseline baseline{member(root, "scenario", Node::Kind::Text).text,
                    member(root, "digest", Node::Kind::Text).text};
  baseline.grid.ticks = read_count(root, "ticks", 0);
  baseline.grid.span_ticks =
      read_count(root, "span_ticks", std::max<Tick>(1, baseline.grid.ticks / most_spans));
  for (const Node& value : member(root, "summary", Node::Kind::Table).items) {
    baseline.summary[value.key] = read_number(value, member_path("summary", value.key));
  }
  for (const Node& tally : member(root, "messages", Node::Kind::Table).items) {
    const std::string path = member_path("messages", tally.key);
    refuse_unknown_keys(tally, path, name_list("count", "hash", "events"));
    baseline.messages[tally.key] = {read_count(tally, "count", 1, path),
                                    member(tally, "hash", Node::Kind::Text, path).text};
    if (tally.find("events") == nullptr) continue;
    baseline.messages[tally.key].events = member(tally, "events", Node::Kind::Text, path).text;
  }
  for (const Node& list : member(root, "signals", Node::Kind::Table).items) {
    baseline.signals[list.key] = read_spans(list, baseline.grid);
  }
  return baseline;
}

}  // namespace simrun
