// How to get from a pose to a point: pure geometry, with no memory.
#pragma once

#include <cstdint>

#include "engine/core/time.hpp"

namespace simrun {

/// The target, as seen from the vehicle.
struct Bearing {
  double ahead_m;
  double left_m;

  [[nodiscard]] double range_m() const;
};

struct Handling {
  int cruise_rpm;
  double mps_per_rpm;
  double max_yaw_rate_rad_s;
  double min_turn_radius_m;
  double arrival_radius_m;

  /// The arrival radius, but no finer than a step at 1 rpm, which is all that the motor resolves.
  [[nodiscard]] double reach_m() const;
};

struct Manoeuvre {
  enum class Kind : std::uint8_t { Wait, Direct, Turn, BackUp };

  Kind kind;
  int rpm;
  double yaw_rate_rad_s;
  Tick ticks;  ///< hold it for this long; the vehicle cannot arrive sooner
};

Manoeuvre plan_manoeuvre(const Bearing& target, const Handling& handling);

}  // namespace simrun
