// The control law: which speed and turn rate bring the vehicle onto a setpoint. It has no memory.
#pragma once

#include "models/control/trajectory/reference.hpp"

namespace simrun {

/// The limits that the plan and the vehicle set together.
struct PursuitLimits {
  double speed_mps;
  double accel_mps2;
  double yaw_rate_rad_s;
  double turn_radius_m;
  double tolerance_m;  ///< A setpoint at rest counts as reached within this distance.

  /// Further than this from its setpoint, the vehicle heads straight for it.
  [[nodiscard]] double direct_approach_m() const { return 0.3 + turn_radius_m; }
};

struct Pursuit {
  double speed_mps = 0;
  double yaw_rate_rad_s = 0;
  bool is_there = false;  ///< The setpoint is at rest, and the vehicle can get no closer to it.
};

/// The result is not yet held within the limits.
Pursuit pursue(const Setpoint& goal, bool has_heading, const Setpoint& vehicle,
               const PursuitLimits& limits);

}  // namespace simrun
