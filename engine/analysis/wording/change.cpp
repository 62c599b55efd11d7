#include "engine/analysis/wording/change.hpp"

#include <fmt/core.h>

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
  text += " (" + (tolerance.is_exact() ? describe_everyday_step : describe_step)(now - old, unit);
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
  std::multimap<double, std::string, std::greater<>> by_share;
  for (const auto& [name, unit, change, tolerance] : summary) {
    if (!change.exceeds(tolerance)) continue;
    const double scale = std::fmax(magnitude(change), small_share * largest_by_unit[unit]);
    by_share.emplace(std::isinf(change.size()) ? infinity : change.size() / scale,
                     fmt::format("summary {}: {}", name, change.describe(unit, tolerance)));
  }
  std::vector<std::string> lines;
  lines.reserve(by_share.size());
  for (auto& [share, line] : by_share) lines.push_back(std::move(line));
  return lines;
}

}  // namespace simrun
