// How to get from a pose to a point: pure geometry, with no memory.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "engine/core/math.hpp"
#include "engine/core/time.hpp"

namespace simrun {

/// The longest hold, chosen so that it fits into one step of a MotorSequence.
inline constexpr Tick longest_hold_ticks = 3600 * ticks_per_s;

/// The target, as seen from the vehicle.
struct Bearing {
  double ahead_m;
  double left_m;

  [[nodiscard]] double range_m() const { return std::sqrt(ahead_m * ahead_m + left_m * left_m); }

  /// Returns the same offset as seen from a vehicle that heads along `way`.
  [[nodiscard]] Bearing seen_along(const Bearing& way) const {
    const double length_m = way.range_m();
    if (length_m == 0) return *this;
    return {(ahead_m * way.ahead_m + left_m * way.left_m) / length_m,
            (left_m * way.ahead_m - ahead_m * way.left_m) / length_m};
  }
};

struct Handling {
  double cruise_rpm;
  double mps_per_rpm;
  double max_yaw_rate_rad_s;
  double min_turn_radius_m;
  double arrival_radius_m;
  bool is_stepless = false;  ///< The route's speed is in m/s, so it need not be a whole rpm.

  /// Rounds a speed down to one that the route can command, and no faster than its own.
  [[nodiscard]] double commandable_rpm(double rpm) const {
    return std::min(cruise_rpm, is_stepless ? rpm : std::floor(rpm));
  }

  /// The arrival radius, but no finer than a step at 1 rpm, which is all that the motor resolves.
  [[nodiscard]] double reach_m() const { return std::max(arrival_radius_m, mps_per_rpm * dt_s); }
};

struct Manoeuvre {
  enum class Kind : std::uint8_t { Wait, Direct, Turn, BackUp };

  Kind kind;
  double rpm;
  double yaw_rate_rad_s;
  Tick ticks;  ///< The manoeuvre is held for this long, or for `hold_m` if that ends first.
  double hold_m = infinity;  ///< The vehicle cannot arrive within this distance.
};

Manoeuvre plan_manoeuvre(const Bearing& target, const Handling& handling);

}  // namespace simrun
