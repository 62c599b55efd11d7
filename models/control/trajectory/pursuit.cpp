#include "models/control/trajectory/pursuit.hpp"

namespace simrun {
namespace {

// The heading's gain is four times the position's, which damps sideways errors critically.
constexpr double position_gain_per_s = 2;
constexpr double heading_gain_per_s = 8;
constexpr double parking_gain_per_s = 8;

// A slower vehicle steers as at this speed, so that millimetres do not swing its nose about.
constexpr double steering_speed_mps = 0.2;
constexpr double heading_tolerance_rad = 0.002;
constexpr double well_aimed_rad = 0.3;
constexpr double reversing_cosine = -0.7;

// Closes a gap in proportion, but no faster than half the acceleration can undo.
double closing_speed_mps(double gap_m, double gain_per_s, const PursuitLimits& limits) {
  return std::min(gain_per_s * gap_m, std::sqrt(limits.accel_mps2 * gap_m));
}

Pursuit park(const Setpoint& goal, bool has_heading, const Setpoint& vehicle,
             const PursuitLimits& limits) {
  const Planar nose = Planar::along(vehicle.heading_rad);
  const Planar gap_m = goal.position_m - vehicle.position_m;
  const double ahead_m = nose.dot(gap_m);
  const bool can_spin = limits.turn_radius_m == 0;
  if ((can_spin ? gap_m.length() : std::abs(ahead_m)) > limits.tolerance_m) {
    const double way = ahead_m < 0 ? -1 : 1;
    return {way * closing_speed_mps(std::abs(ahead_m), parking_gain_per_s, limits),
            heading_gain_per_s * math::atan2(way * nose.cross(gap_m), way * ahead_m)};
  }
  if (!can_spin || !has_heading) return {0, 0, true};
  const double off_rad = math::wrap_angle(goal.heading_rad - vehicle.heading_rad);
  return {0, goal.yaw_rate_rad_s + heading_gain_per_s * off_rad,
          std::abs(off_rad) <= heading_tolerance_rad};
}

}  // namespace

Pursuit pursue(const Setpoint& goal, bool has_heading, const Setpoint& vehicle,
               const PursuitLimits& limits) {
  const Planar gap_m = goal.position_m - vehicle.position_m;
  const double range_m = gap_m.length();
  const bool is_near = range_m <= limits.direct_approach_m();
  if (is_near && goal.stands()) return park(goal, has_heading, vehicle, limits);

  const auto [nose, goal_nose] = math::sin_cos(vehicle.heading_rad, goal.heading_rad);
  const double pull_mps = closing_speed_mps(range_m, position_gain_per_s, limits);
  const Planar wanted_mps = goal.velocity_mps + gap_m * (range_m > 0 ? pull_mps / range_m : 0);
  const double goal_mps = goal.velocity_mps.length();
  Planar course = wanted_mps;
  if (is_near) {
    const Planar tangent = goal.velocity_mps * (1 / goal_mps);
    course = course + tangent * std::max(steering_speed_mps - tangent.dot(wanted_mps), 0.0);
  }
  const bool reverses =
      has_heading && Planar::along(goal_nose).dot(goal.velocity_mps) < reversing_cosine * goal_mps;
  const double way = reverses ? -1 : 1;
  const Planar lead = Planar::along(nose) * way;
  const double off_rad = math::atan2(lead.cross(course), lead.dot(course));
  double speed_mps = lead.dot(wanted_mps);
  // A vehicle with a turning circle has to move in order to turn.
  if (limits.turn_radius_m > 0 && std::abs(off_rad) > well_aimed_rad) {
    speed_mps = std::min(wanted_mps.length(), limits.turn_radius_m * limits.yaw_rate_rad_s);
  }
  return {way * speed_mps, (is_near ? goal.yaw_rate_rad_s : 0) + heading_gain_per_s * off_rad};
}

}  // namespace simrun
