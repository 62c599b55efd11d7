#include "models/control/autopilot/guidance.hpp"

#include <algorithm>
#include <cmath>

#include "engine/core/math.hpp"

namespace simrun {
namespace {

using Kind = Manoeuvre::Kind;

// Rounds down to whole ticks, but at least one. Ending early costs only another round of planning.
Tick ticks_within(double ticks) {
  const double early = ticks * (1 - 1e-9);
  return early > 1 ? static_cast<Tick>(std::min<double>(early, longest_hold_ticks)) : 1;
}

double step_m(double rpm, const Handling& handling) { return rpm * handling.mps_per_rpm * dt_s; }

// The last tick is slowed so as not to overshoot.
Manoeuvre drive_direct(const Bearing& target, const Handling& handling) {
  const double along_m = std::abs(target.ahead_m);
  const double rpm = handling.commandable_rpm(along_m / step_m(1, handling));
  const double hold_m = std::min(along_m, target.range_m() - handling.reach_m());
  return {Kind::Direct, target.ahead_m < 0 ? -rpm : rpm, 0,
          ticks_within(hold_m / step_m(rpm, handling))};
}

Manoeuvre turn_on_the_spot(const Bearing& target, const Handling& handling) {
  const double angle_rad = math::atan2(target.left_m, target.ahead_m);
  const double ticks = std::ceil(std::abs(angle_rad) / (handling.max_yaw_rate_rad_s * dt_s));
  return {Kind::Turn, 0, angle_rad / (ticks * dt_s), ticks_within(ticks + 0.5)};
}

// Turns along the tightest circle until the target is dead ahead. A target inside that circle could
// only be orbited, so the vehicle first backs away from it.
Manoeuvre turn_on_an_arc(const Bearing& target, const Handling& handling) {
  const double turning_rpm =
      handling.min_turn_radius_m * handling.max_yaw_rate_rad_s / handling.mps_per_rpm;
  const double rpm = handling.commandable_rpm(std::max(turning_rpm, 1.0));
  const double arc_step_m = step_m(rpm, handling);
  const double radius_m =
      std::max(handling.min_turn_radius_m, arc_step_m / (handling.max_yaw_rate_rad_s * dt_s));
  const double turn_per_tick_rad = arc_step_m / radius_m;

  // Euler's steps draw a polygon. Its sides touch a circle whose centre lies half a step ahead, and
  // whose radius is step / (2 tan(turn / 2)).
  const double turn_rad2 = turn_per_tick_rad * turn_per_tick_rad;
  const double inner_radius_m = radius_m * (1 - turn_rad2 * (1.0 / 12 + turn_rad2 / 720));
  const double side_m = std::abs(target.left_m);
  const double ahead_m = target.ahead_m - arc_step_m / 2;
  const double half_chord_m2 = side_m * (2 * inner_radius_m - side_m);
  const double tangent_m2 = ahead_m * ahead_m - half_chord_m2;
  const double step_m2 = arc_step_m * arc_step_m;

  // The turn must end at least a step short of the target.
  if (tangent_m2 < step_m2) {
    const double clearance_m = std::sqrt(half_chord_m2 + 4 * step_m2) - ahead_m;
    const bool may_arrive = side_m <= handling.reach_m();
    return {Kind::BackUp, -rpm, 0, may_arrive ? 1 : ticks_within(clearance_m / arc_step_m + 1)};
  }
  double angle_rad = math::atan2(side_m - inner_radius_m, ahead_m) +
                     math::atan2(inner_radius_m, std::sqrt(tangent_m2));
  if (angle_rad < 0 && ahead_m < 0) angle_rad += 2 * math::pi;
  if (angle_rad < turn_per_tick_rad) {  // The last step of the turn aims from where it ends.
    const double aim_rad = math::atan2(target.left_m, target.ahead_m - arc_step_m);
    return {Kind::Turn, rpm, aim_rad / dt_s, 1};
  }
  const double until_near = (target.range_m() - handling.reach_m()) / arc_step_m;
  return {Kind::Turn, rpm, std::copysign(turn_per_tick_rad / dt_s, target.left_m),
          ticks_within(std::min(angle_rad / turn_per_tick_rad, until_near))};
}

// Rounding to whole rpm may leave the vehicle just short of the target. It can correct that if it
// turns on the spot, but not along an arc.
bool is_on_the_axis(const Bearing& target, const Handling& handling) {
  const double finest_step_m = step_m(1, handling);
  const double along_m = std::abs(target.ahead_m);
  if (std::abs(target.left_m) > handling.reach_m() || along_m <= finest_step_m) return false;
  return handling.min_turn_radius_m == 0 ||
         Bearing{std::fmod(along_m, finest_step_m), target.left_m}.range_m() <= handling.reach_m();
}

}  // namespace

Manoeuvre plan_manoeuvre(const Bearing& target, const Handling& handling) {
  if (target.range_m() <= handling.reach_m()) return {Kind::Wait, 0, 0, 1};
  if (handling.cruise_rpm == 0) return {Kind::Wait, 0, 0, ticks_within(infinity)};
  if (is_on_the_axis(target, handling)) return drive_direct(target, handling);
  return handling.min_turn_radius_m == 0 ? turn_on_the_spot(target, handling)
                                         : turn_on_an_arc(target, handling);
}

}  // namespace simrun
