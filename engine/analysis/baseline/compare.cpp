#include "engine/analysis/baseline/compare.hpp"

#include <fmt/core.h>

#include <optional>

#include "engine/analysis/wording/change.hpp"

namespace simrun {
namespace {

using Lines = std::vector<std::string>;

constexpr std::size_t most_leading_lines = 6;

// The differences of one kind, and how many of them have a claim to be among the leading lines.
struct Group {
  Lines lines;
  std::size_t leading;
};

// Room that is left after every claim goes to the groups in their order.
BaselineDifferences lead_with_each_kind(std::vector<Group> groups) {
  std::size_t room = most_leading_lines;
  for (Group& group : groups) {
    group.leading = std::min({group.leading, group.lines.size(), room});
    room -= group.leading;
  }
  Lines leading;
  Lines rest;
  for (const Group& group : groups) {
    const std::size_t more = std::min(room, group.lines.size() - group.leading);
    room -= more;
    const auto cut = group.lines.begin() + static_cast<std::ptrdiff_t>(group.leading + more);
    leading.insert(leading.end(), group.lines.begin(), cut);
    rest.insert(rest.end(), cut, group.lines.end());
  }
  const std::size_t count = leading.size();
  leading.insert(leading.end(), rest.begin(), rest.end());
  return {std::move(leading), count};
}

struct Drift {
  std::size_t first_span;
  std::string text;
};

std::string describe_span(const Grid& grid, std::size_t span) {
  if (span == 0) return "at 0 s";
  return fmt::format("between {} and {} s", to_seconds(grid.end_of(span - 1)),
                     to_seconds(grid.end_of(span)));
}

std::optional<Drift> find_drift(const std::vector<Span>& old, const std::vector<Span>& now,
                                const Grid& grid, Tick now_ticks, const Quantity& signal,
                                const Tolerance& tolerance) {
  std::optional<std::size_t> first;
  ValueChange largest;
  std::string place;
  for (std::size_t span = 0; span < std::min(old.size(), now.size()); ++span) {
    if (grid.end_of(span) > now_ticks) break;  // part of a span says nothing about the whole
    const auto weigh = [&](double Span::*value, const std::string& where) {
      const ValueChange change{old[span].*value, now[span].*value};
      if (!change.exceeds(tolerance)) return;
      first = first.value_or(span);
      if (change.size() <= largest.size()) return;
      largest = change;
      place = where;
    };
    weigh(&Span::last, fmt::format("at {} s", to_seconds(grid.end_of(span))));
    weigh(&Span::low, "in its lowest value " + describe_span(grid, span));
    weigh(&Span::high, "in its highest value " + describe_span(grid, span));
    if (tolerance.is_exact() && old[span].hash != now[span].hash) first = first.value_or(span);
  }
  if (!first) return std::nullopt;
  const std::string amount =
      place.empty() ? "its samples and extremes are unchanged"
                    : fmt::format("most {}: {}", place, largest.describe(signal.unit, tolerance));
  return Drift{*first, fmt::format("signal {} first differs {}; {}", signal.name,
                                   describe_span(grid, *first), amount)};
}

class BaselineComparer {
 public:
  BaselineComparer(const Baseline& old, const Baseline& now, const Scenario& scenario)
      : old_(old), now_(now), scenario_(scenario), schema_(*scenario.schema) {}

  [[nodiscard]] BaselineDifferences differences() const {
    BaselineDifferences found = lead_with_each_kind({{compare_shapes(), 1},
                                                     {compare_summary(), 5},
                                                     {compare_signals(), 1},
                                                     {compare_messages(), 0}});
    if (!found.lines.empty() || !signals_are_exact() || old_.digest == now_.digest) return found;
    return {
        {fmt::format("digest: {} -> {}; messages came in another order, or the baseline was edited",
                     old_.digest, now_.digest)},
        1};
  }

 private:
  // The summary is in neither the messages nor the digest, so its tolerances excuse nothing there.
  [[nodiscard]] bool signals_are_exact() const {
    for (std::size_t index = 0; index < schema_.signals.size(); ++index) {
      if (!scenario_.has(schema_.signals[index])) continue;
      if (!scenario_.signal_tolerances[index].is_exact()) return false;
    }
    return true;
  }

  static void compare_names(std::string_view what, const auto& old, const auto& now, Lines& lines) {
    for (const auto& [name, value] : old) {
      if (!now.contains(name)) lines.push_back(fmt::format("{} {} is gone", what, name));
    }
    for (const auto& [name, value] : now) {
      if (!old.contains(name)) lines.push_back(fmt::format("{} {} is new", what, name));
    }
  }

  // Compares the length of the runs, and which quantities they have.
  [[nodiscard]] Lines compare_shapes() const {
    Lines lines;
    if (old_.grid.ticks != now_.grid.ticks) {
      lines.push_back(fmt::format("ticks: {} -> {}", old_.grid.ticks, now_.grid.ticks));
    }
    compare_names("signal", old_.signals, now_.signals, lines);
    compare_names("summary", old_.summary, now_.summary, lines);
    return lines;
  }

  [[nodiscard]] Lines compare_signals() const {
    std::multimap<std::size_t, std::string> by_first_span;
    for (std::size_t index = 0; index < schema_.signals.size(); ++index) {
      const Quantity& signal = schema_.signals[index];
      const auto old = old_.signals.find(signal.name);
      const auto now = now_.signals.find(signal.name);
      if (old == old_.signals.end() || now == now_.signals.end()) continue;
      if (const auto drift = find_drift(old->second, now->second, old_.grid, now_.grid.ticks,
                                        signal, scenario_.signal_tolerances[index])) {
        by_first_span.emplace(drift->first_span, drift->text);
      }
    }
    Lines lines;
    for (const auto& [span, text] : by_first_span) lines.push_back(text);
    return lines;
  }

  [[nodiscard]] Lines compare_summary() const {
    std::vector<SummaryChange> summary;
    for (std::size_t index = 0; index < schema_.summary.size(); ++index) {
      const Quantity& key = schema_.summary[index];
      const auto old = old_.summary.find(key.name);
      const auto now = now_.summary.find(key.name);
      if (old == old_.summary.end() || now == now_.summary.end()) continue;
      summary.push_back(
          {key.name, key.unit, {old->second, now->second}, scenario_.summary_tolerances[index]});
    }
    return describe_largest_first(summary);
  }

  // Tolerances let signals move, and with them what models send and when. The scenario's own events
  // must still be the same.
  [[nodiscard]] Lines compare_messages() const {
    Lines lines;
    Baseline::ByName<std::pair<MessageTally, MessageTally>> both;
    for (const auto& [name, tally] : old_.messages) both[name].first = tally;
    for (const auto& [name, tally] : now_.messages) both[name].second = tally;
    for (const auto& [name, tallies] : both) {
      const auto& [old, now] = tallies;
      if (old.count != now.count) {
        lines.push_back(fmt::format("message {}: count {} -> {}", name, old.count, now.count));
      } else if (signals_are_exact() ? old.hash != now.hash : old.events != now.events) {
        lines.push_back(
            fmt::format("message {}: contents or times changed (count {})", name, now.count));
      }
    }
    return lines;
  }

  const Baseline& old_;
  const Baseline& now_;
  const Scenario& scenario_;
  const Schema& schema_;
};

}  // namespace

BaselineDifferences compare(const Baseline& old, const Baseline& now, const Scenario& scenario) {
  return BaselineComparer(old, now, scenario).differences();
}

}  // namespace simrun
