// The units that tables state, and how a column's heading states one.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace simrun {

/// `other` units are never converted. They are listed only so that they can be split off a heading,
/// and `Power_kW` is found as "power".
enum class Dimension {
  time,
  speed,
  grade,
  length,
  voltage,
  current,
  charge,
  power,
  temperature,
  angle,
  angular_speed,
  other
};

struct Unit {
  Dimension dimension;
  std::string_view name;
  double multiplier = 1;
  double divisor = 1;  ///< Kept apart from the multiplier, so that 36 km/h is exactly 10 m/s.
  double zero = 0;     ///< The reading that is 0 in the base unit.
  bool is_slope_angle = false;

  /// In s, m/s, percent, m, V, A, Ah, W, degrees Celsius, degrees or rad/s. A speed in rpm stays in
  /// rpm. A slope of 90 degrees or more gives infinity.
  [[nodiscard]] double to_base(double value) const;
};

/// The unit in any usual spelling. The dimension settles what "ms" means.
std::optional<Unit> find_unit(Dimension dimension, std::string_view spelling);

/// "s, ms, min, h", for messages.
std::string unit_names(Dimension dimension);

/// Whether it spells a unit of any dimension.
bool is_known_unit(std::string_view spelling);

/// Whether a cell belongs in a units row: a known unit, a dash, or anything in brackets.
bool looks_like_unit(std::string_view cell);

/// `text` in lower case without ASCII punctuation, by which names and units are compared.
std::string comparable(std::string_view text);

struct Heading {
  std::string_view stem;
  std::string_view unit;  ///< empty if none is stated
};

/// Splits "Speed (km/h)", "speed_kmh", "Speed, mph" or "cycMps". A bare "mph" has no stem.
Heading split_heading(std::string_view heading);

/// Splits a cell such as "400.0 m" or "2.5%" into its number, as the stem, and its unit. A cell of
/// any other form is all stem.
Heading split_quantity(std::string_view cell);

}  // namespace simrun
