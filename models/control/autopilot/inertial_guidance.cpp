#include "models/control/autopilot/inertial_guidance.hpp"

#include <algorithm>
#include <cmath>

#include "engine/core/math.hpp"

namespace simrun {
namespace {

using Kind = Manoeuvre::Kind;

constexpr double look_interval_ticks = 10;

// The vehicle aims within this share of the arrival radius, which leaves room to stop short of the
// node.
constexpr double aim_share = 0.8;

// A vehicle with a turning circle steers on until it aims this well. At the edge of its aim, the
// next node of a dense track would often lie inside that circle.
constexpr double fine_aim_share = 0.1;

// To get back to a straight line, the vehicle aims this many arrival radii past the node.
constexpr double look_ahead_in_reaches = 20;

bool is_aimed_at(const Bearing& target, const Handling& handling) {
  return std::abs(target.left_m) <= aim_share * handling.reach_m();
}

// A target inside the turning circle could only be orbited. One close behind would take a full
// loop, which ends facing the wrong way for the next node of a track as well. Backing up goes on
// until the target is well clear, so that it is not needed again at once.
bool needs_backing_up(const Bearing& target, const Handling& handling, bool is_backing_up) {
  const double radius_m = handling.min_turn_radius_m;
  if (target.ahead_m < 0 && target.range_m() < 2 * radius_m) return true;
  const double from_centre_m =
      Bearing{target.ahead_m, std::abs(target.left_m) - radius_m}.range_m();
  return from_centre_m < (is_backing_up ? 1.1 * radius_m : radius_m - handling.reach_m() / 2);
}

double speed_on_radius_mps(double radius_m, const Handling& handling, const Momentum& momentum) {
  return std::min(radius_m * handling.max_yaw_rate_rad_s,
                  std::sqrt(radius_m * momentum.cornering_mps2));
}

double rpm_for(double speed_mps, const Handling& handling) {
  if (speed_mps == 0) return 0;
  return handling.commandable_rpm(std::max(speed_mps / handling.mps_per_rpm, 1.0));
}

double yaw_limit_rad_s(double rpm, const Handling& handling, const Momentum& momentum) {
  const double fastest_mps =
      std::max(std::abs(momentum.speed_mps), std::abs(rpm) * handling.mps_per_rpm);
  return std::min(handling.max_yaw_rate_rad_s, momentum.cornering_mps2 / (fastest_mps + 1e-9));
}

}  // namespace

double turning_speed_mps(const Bearing& target, const Handling& handling,
                         const Momentum& momentum) {
  if (is_aimed_at(target, handling)) return target.ahead_m > 0 ? infinity : 0;
  if (needs_backing_up(target, handling, false)) return 0;
  double radius_m = 0;
  if (target.ahead_m > 0) {
    // The turn is no wider than the corner allows, nor than half the circle through the target.
    const double range_m = target.range_m();
    const double side_m = std::abs(target.left_m);
    radius_m =
        std::min(momentum.corner_cut_m * range_m * (range_m + target.ahead_m) / (side_m * side_m),
                 range_m * range_m / (4 * side_m));
  }
  return speed_on_radius_mps(std::max(radius_m, handling.min_turn_radius_m), handling, momentum);
}

bool has_passed(const Bearing& target, const Handling& handling, double speed_mps) {
  const double step_m = speed_mps * dt_s;
  const double nearest_m =
      std::clamp(target.ahead_m, std::min(-step_m, 0.0), std::max(-step_m, 0.0));
  return Bearing{target.ahead_m - nearest_m, target.left_m}.range_m() <= handling.reach_m();
}

bool can_stop_at(const Bearing& target, const Handling& handling, double speed_mps,
                 double braking_mps2) {
  const double run_m = speed_mps * (std::abs(speed_mps) / (2 * braking_mps2) + dt_s);
  return target.range_m() <= handling.reach_m() &&
         Bearing{target.ahead_m - run_m, target.left_m}.range_m() <= handling.reach_m();
}

Manoeuvre plan_with_inertia(const Bearing& target, const Handling& handling,
                            const Momentum& momentum) {
  const double speed_mps = std::abs(momentum.speed_mps);
  const double gap_m = target.range_m() - handling.reach_m();
  // Such a node is gone after one step, so there is no need to slow down for it.
  if (gap_m <= 0) return {Kind::Wait, rpm_for(std::max(momentum.speed_mps, 0.0), handling), 0, 1};
  if (handling.cruise_rpm == 0) return {Kind::Wait, 0, 0, longest_hold_ticks};
  const auto soon = static_cast<Tick>(
      std::clamp(target.range_m() / (4 * speed_mps * dt_s + 1e-9), 1.0, look_interval_ticks));

  // The nose swings to the target, no faster than suits the speed that the vehicle may reach.
  const auto steered = [&](Kind kind, double rpm) {
    const double limit_rad_s = yaw_limit_rad_s(rpm, handling, momentum);
    const double wanted_rad_s = math::atan2(target.left_m, target.ahead_m) / to_seconds(soon);
    return Manoeuvre{kind, rpm, std::clamp(wanted_rad_s, -limit_rad_s, limit_rad_s), soon, gap_m};
  };

  if (is_aimed_at(target, handling)) {
    if (handling.min_turn_radius_m > 0 && target.ahead_m > 0 &&
        std::abs(target.left_m) > fine_aim_share * handling.reach_m()) {
      return steered(Kind::Direct, handling.cruise_rpm);
    }
    const bool is_going_away = momentum.speed_mps * target.ahead_m < 0;
    return {Kind::Direct, target.ahead_m < 0 ? -handling.cruise_rpm : handling.cruise_rpm, 0,
            is_going_away ? soon : longest_hold_ticks, gap_m};
  }
  if (needs_backing_up(target, handling, momentum.is_backing_up)) {
    const double slow_mps = speed_on_radius_mps(handling.min_turn_radius_m, handling, momentum) / 2;
    return steered(Kind::BackUp, -rpm_for(slow_mps, handling));
  }
  return steered(Kind::Turn, rpm_for(turning_speed_mps(target, handling, momentum), handling));
}

Manoeuvre rejoin_course(Manoeuvre turn, const Bearing& target, const Bearing& course,
                        const Handling& handling, const Momentum& momentum) {
  const double beyond_m = look_ahead_in_reaches * handling.reach_m();
  const double aim_rad = math::atan2(target.left_m + beyond_m * course.left_m,
                                     target.ahead_m + beyond_m * course.ahead_m);
  const double limit_rad_s = yaw_limit_rad_s(handling.cruise_rpm, handling, momentum);
  turn.rpm = handling.cruise_rpm;
  turn.yaw_rate_rad_s = std::clamp(aim_rad / to_seconds(turn.ticks), -limit_rad_s, limit_rad_s);
  return turn;
}

}  // namespace simrun
