// How a vehicle with mass gets to a point: it steers in short stretches and looks again, and says
// where it has to be slow. The drivetrain does the braking.
#pragma once

#include "models/control/autopilot/guidance.hpp"

namespace simrun {

struct Momentum {
  double speed_mps;
  double cornering_mps2;
  double corner_cut_m;  ///< How far a turn may swing wide of the straight line.
  bool is_backing_up;
};

/// How fast the vehicle may go while it turns towards a target; 0 if it has to stop first.
double turning_speed_mps(const Bearing& target, const Handling& handling, const Momentum& momentum);

/// Whether the target is near enough, or was during the last step.
bool has_passed(const Bearing& target, const Handling& handling, double speed_mps);

/// Whether braking in a straight line from now on keeps the vehicle near enough to the target.
bool can_stop_at(const Bearing& target, const Handling& handling, double speed_mps,
                 double braking_mps2);

Manoeuvre plan_with_inertia(const Bearing& target, const Handling& handling,
                            const Momentum& momentum);

/// Changes a `turn` to a node on a straight stretch into a gentle one at full speed, which brings
/// the vehicle back to the line. `course` is the stretch's direction, as seen from the vehicle.
Manoeuvre rejoin_course(Manoeuvre turn, const Bearing& target, const Bearing& course,
                        const Handling& handling, const Momentum& momentum);

}  // namespace simrun
