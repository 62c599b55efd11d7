#include "engine/analysis/baseline/compare.hpp"

#include <fmt/core.h>

#include <cmath>
#include <optional>

namespace simrun {
namespace {

struct Change {
  double old = 0;
  double now = 0;

  [[nodiscard]] double size() const {
    if (old == now || (std::isnan(old) && std::isnan(now))) return 0;
    return std::isnan(now - old) ? infinity : std::abs(now - old);
  }

  [[nodiscard]] bool exceeds(const Tolerance& tolerance) const {
    return std::isinf(size()) || size() > tolerance.abs + tolerance.rel * std::abs(old);
  }

  // With as many digits as it takes to tell the two apart.
  [[nodiscard]] std::string describe(std::string_view unit, const Tolerance& tolerance) const {
    int digits = 6;
    const auto shown = [&](double value) {
      return std::isnan(value) ? std::string("none") : fmt::format("{:.{}g}", value, digits);
    };
    while (digits < std::numeric_limits<double>::max_digits10 && shown(old) == shown(now)) ++digits;
    std::string text = fmt::format("{} -> {}", shown(old), shown(now));
    if (std::isinf(size())) return text;
    text += fmt::format(" ({:+.3g}{}{}", now - old, unit.empty() ? "" : " ", unit);
    if (tolerance.is_exact()) return text + ")";
    return text + fmt::format("; {:.3g} allowed)", tolerance.abs + tolerance.rel * std::abs(old));
  }
};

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
  Change largest;
  std::string place;
  for (std::size_t span = 0; span < std::min(old.size(), now.size()); ++span) {
    if (grid.end_of(span) > now_ticks) break;  // part of a span says nothing about the whole
    const auto weigh = [&](double Span::*value, const std::string& where) {
      const Change change{old[span].*value, now[span].*value};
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

  std::vector<std::string> lines() && {
    if (old_.grid.ticks != now_.grid.ticks) {
      lines_.push_back(fmt::format("ticks: {} -> {}", old_.grid.ticks, now_.grid.ticks));
    }
    compare_names("signal", old_.signals, now_.signals);
    compare_signals();
    compare_names("summary", old_.summary, now_.summary);
    compare_summary();
    compare_messages();
    if (lines_.empty() && signals_are_exact() && old_.digest != now_.digest) {
      lines_.push_back(fmt::format(
          "digest: {} -> {}; messages came in another order, or the baseline was edited",
          old_.digest, now_.digest));
    }
    return std::move(lines_);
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

  void compare_names(std::string_view what, const auto& old, const auto& now) {
    for (const auto& [name, value] : old) {
      if (!now.contains(name)) lines_.push_back(fmt::format("{} {} is gone", what, name));
    }
    for (const auto& [name, value] : now) {
      if (!old.contains(name)) lines_.push_back(fmt::format("{} {} is new", what, name));
    }
  }

  void compare_signals() {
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
    for (const auto& [span, text] : by_first_span) lines_.push_back(text);
  }

  void compare_summary() {
    for (std::size_t index = 0; index < schema_.summary.size(); ++index) {
      const Quantity& key = schema_.summary[index];
      const auto old = old_.summary.find(key.name);
      const auto now = now_.summary.find(key.name);
      if (old == old_.summary.end() || now == now_.summary.end()) continue;
      const Change change{old->second, now->second};
      const Tolerance& tolerance = scenario_.summary_tolerances[index];
      if (!change.exceeds(tolerance)) continue;
      lines_.push_back(
          fmt::format("summary {}: {}", key.name, change.describe(key.unit, tolerance)));
    }
  }

  // Tolerances let signals move, and with them what models send and when. The scenario's own events
  // must still be the same.
  void compare_messages() {
    Baseline::ByName<std::pair<MessageTally, MessageTally>> both;
    for (const auto& [name, tally] : old_.messages) both[name].first = tally;
    for (const auto& [name, tally] : now_.messages) both[name].second = tally;
    for (const auto& [name, tallies] : both) {
      const auto& [old, now] = tallies;
      if (old.count != now.count) {
        lines_.push_back(fmt::format("message {}: count {} -> {}", name, old.count, now.count));
      } else if (signals_are_exact() ? old.hash != now.hash : old.events != now.events) {
        lines_.push_back(
            fmt::format("message {}: contents or times changed (count {})", name, now.count));
      }
    }
  }

  const Baseline& old_;
  const Baseline& now_;
  const Scenario& scenario_;
  const Schema& schema_;
  std::vector<std::string> lines_;
};

}  // namespace

std::vector<std::string> compare(const Baseline& old, const Baseline& now,
                                 const Scenario& scenario) {
  return BaselineComparer(old, now, scenario).lines();
}

}  // namespace simrun
