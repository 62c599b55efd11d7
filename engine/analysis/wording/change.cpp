#include "engine/analysis/wording/change.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "engine/analysis/wording/everyday.hpp"

namespace simrun {
namespace {

// A value near zero, such as the error of the energy balance, can double without meaning anything.
// So a change is measured against at least this share of the largest value in the same unit.
constexpr double small_share = 0.01;

double magnitude(const ValueChange& change) {
  return std::fmax(std::abs(change.old), std::abs(change.now));  // fmax passes over a NaN
}

// A share of a temperature means nothing, and a share of a percentage would be misread.
bool has_share(std::string_view unit) { return unit != "degC" && unit != "%"; }

// Some keys swing widely without saying much: the energy net of charging, and those that depend on
// where in its lap a shift happens to end.
bool is_incidental(std::string_view name, const std::vector<SummaryChange>& summary) {
  const auto has = [&](std::string_view other) {
    const auto key = std::ranges::find(summary, other, &SummaryChange::name);
    return key != summary.end() && magnitude(key->change) > 0;
  };
  if (name == "energy_j") return has("charged_j");
  return has("laps") && (name == "final_x_m" || name == "final_y_m" || name == "route_time_s" ||
                         name == "range_km");
}

std::string describe_step(double step, std::string_view unit) {
  const int digits = std::abs(step) < 999.5 ? 3 : 6;
  return fmt::format("{:+.{}g}{}{}", step, digits, unit.empty() ? "" : " ", unit);
}

std::string describe_everyday_step(double step, std::string_view unit) {
  const std::string everyday = in_everyday_units(step, unit);
  return everyday.empty() ? describe_step(step, unit) : (step > 0 ? "+" : "") + everyday;
}

}  // namespace

double ValueChange::size() const {
  if (old == now || (std::isnan(old) && std::isnan(now))) return 0;
  return std::isnan(now - old) ? infinity : std::abs(now - old);
}

bool ValueChange::exceeds(const Tolerance& tolerance) const {
  return std::isinf(size()) || size() > tolerance.abs + tolerance.rel * std::abs(old);
}

std::string ValueChange::describe(std::string_view unit, const Tolerance& tolerance) const {
  int digits = 6;
  const auto shown = [&](double value) {
    return std::isnan(value) ? std::string("none") : fmt::format("{:.{}g}", value, digits);
  };
  while (digits < std::numeric_limits<double>::max_digits10 && shown(old) == shown(now)) ++digits;
  std::string text = fmt::format("{} -> {}", shown(old), shown(now));
  if (std::isinf(size())) {
    const std::string everyday = in_everyday_units(std::isnan(now) ? old : now, unit);
    return everyday.empty() ? text : fmt::format("{} ({})", text, everyday);
  }
  // Beside a tolerance, the step keeps the unit in which that was given.
  const auto in_words = tolerance.is_exact() ? describe_everyday_step : describe_step;
  text += " (" + in_words(now - old, unit == "%" ? "points" : unit);
  // Beyond ten times the old value, or from below zero, a percentage is harder to read than both.
  if (has_share(unit) && size() < 9 * old)
    text += ", " + describe_step(100 * (now - old) / old, "%");
  if (tolerance.is_exact()) return text + ")";
  return text + fmt::format("; {:.3g} allowed)", tolerance.abs + tolerance.rel * std::abs(old));
}

std::vector<std::string> describe_largest_first(const std::vector<SummaryChange>& summary) {
  std::map<std::string_view, double> largest_by_unit;
  for (const SummaryChange& key : summary) {
    if (key.unit.empty()) continue;  // counts of different things do not compare
    largest_by_unit[key.unit] = std::fmax(largest_by_unit[key.unit], magnitude(key.change));
  }
  std::multimap<std::pair<bool, double>, std::string, std::greater<>> by_rank;
  for (const auto& [name, unit, change, tolerance] : summary) {
    if (!change.exceeds(tolerance)) continue;
    const double scale = std::fmax(magnitude(change), small_share * largest_by_unit[unit]);
    const double share = std::isinf(change.size()) ? infinity : change.size() / scale;
    by_rank.emplace(std::pair{!is_incidental(name, summary), share},
                    fmt::format("summary {}: {}", name, change.describe(unit, tolerance)));
  }
  std::vector<std::string> lines;
  lines.reserve(by_rank.size());
  for (auto& [rank, line] : by_rank) lines.push_back(std::move(line));
  return lines;
}

}  // namespace simrun
