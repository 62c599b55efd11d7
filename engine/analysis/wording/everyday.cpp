#include "engine/analysis/wording/everyday.hpp"

#include <fmt/core.h>

#include <cmath>
#include <initializer_list>

namespace simrun {
namespace {

constexpr double joules_per_wh = 3600;
constexpr double kph_per_mps = 3.6;
// With three digits, this is the first number that would be written as 1000.
constexpr double rounds_to_thousand = 999.5;

// Writes three significant digits without an exponent. Each of `units` is a thousand times the one
// before it, and `value` is in the first.
std::string scaled(double value, std::initializer_list<std::string_view> units) {
  const std::string_view* unit = units.begin();
  for (; std::abs(value) >= rounds_to_thousand && unit + 1 != units.end(); ++unit) value /= 1000;
  const double size = std::abs(value);
  const int decimals = size == 0 || size >= 99.95 ? 0 : size >= 9.995 ? 1 : 2;
  return fmt::format("{:.{}f} {}", value, decimals, *unit);
}

}  // namespace

std::string describe_duration(double seconds) {
  if (seconds < 0.9995) return fmt::format("{:.0f} ms", seconds * 1000);
  const double whole_s = std::round(seconds);
  if (whole_s < 60) return fmt::format("{:.3g} s", seconds);
  const double minutes = std::floor(whole_s / 60);
  if (minutes < 60) return fmt::format("{:.0f} min {:.0f} s", minutes, std::fmod(whole_s, 60));
  return fmt::format("{:.0f} h {:.0f} min", std::floor(minutes / 60), std::fmod(minutes, 60));
}

std::string describe_distance(double metres) { return scaled(metres, {"m", "km"}); }

std::string describe_bytes(double bytes) { return scaled(bytes / 1000, {"kB", "MB", "GB", "TB"}); }

std::string in_everyday_units(double value, std::string_view unit) {
  const double size = std::abs(value);
  if (!std::isfinite(value)) return {};
  if (unit == "s" && size >= 60) return (value < 0 ? "-" : "") + describe_duration(size);
  if (unit == "J" && size >= joules_per_wh) {
    return scaled(value / joules_per_wh, {"Wh", "kWh", "MWh"});
  }
  if (unit == "m/s" && size >= 0.1) return scaled(value * kph_per_mps, {"km/h"});
  if (size < 1000) return {};
  if (unit == "m") return describe_distance(value);
  if (unit == "Wh") return scaled(value, {"Wh", "kWh", "MWh"});
  if (unit == "W") return scaled(value, {"W", "kW", "MW"});
  return {};
}

}  // namespace simrun
