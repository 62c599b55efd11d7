// Motion in the plane, by explicit Euler: a step goes along the heading that it starts with.
#pragma once

#include "engine/core/time.hpp"
#include "engine/kernel/repeated_sum.hpp"
#include "models/physics/signals.hpp"

namespace simrun::plant {

/// Keeps one step's turn within 0.1 rad, where the series below are exact to the last bit or two.
inline constexpr double highest_yaw_rate_rad_s = 10;

/// The gearing, and the limits of steering.
template <class Real>
struct Chassis {
  Real mps_per_rpm;
  Real max_yaw_rate_rad_s;
  Real standing_yaw_rate_rad_s;  ///< This is 0 unless the vehicle can turn on the spot.
  Real max_curvature_per_m;

  [[nodiscard]] Real yaw_limit_rad_s(Real speed_mps) const {
    return lanes::min(max_yaw_rate_rad_s,
                      standing_yaw_rate_rad_s + lanes::abs(speed_mps) * max_curvature_per_m);
  }
};

template <class Real>
struct Pose {
  // The heading as a unit vector. Turning it takes four products, where a sine takes dozens.
  Real cos;
  Real sin;

  Real step_m;
  Real turn_rad;
  Real turn_cos;
  Real turn_sin;

  void load_straight(Real speed_mps) {
    step_m = speed_mps * dt_s;
    turn_rad = Real{};  // Sensors read it.
  }

  /// Call it after `load_straight`.
  void load_turn(const Chassis<Real>& chassis, Real speed_mps, Real yaw_rate_rad_s) {
    const Real limit_rad_s = chassis.yaw_limit_rad_s(speed_mps);
    turn_rad = lanes::clamp(yaw_rate_rad_s, -limit_rad_s, limit_rad_s) * dt_s + 0.0;
    turn_cos = lanes::all<Real>(1);
    turn_sin = turn_rad;
    if (is_straight()) return;
    const Real a = turn_rad * turn_rad;
    turn_cos += a * (-1.0 / 2 + a * (1.0 / 24 + a * (-1.0 / 720 + a * (1.0 / 40'320))));
    turn_sin *= 1.0 + a * (-1.0 / 6 + a * (1.0 / 120 + a * (-1.0 / 5040 + a * (1.0 / 362'880))));
  }

  [[nodiscard]] bool is_straight() const { return !lanes::differ(turn_rad, Real{}); }

  void move(Signals<Real>& now) const {
    lanes::accumulate(now.x_m, step_m * cos);
    lanes::accumulate(now.y_m, step_m * sin);
    count_distance(now);
  }

  void count_distance(Signals<Real>& now) const {
    lanes::accumulate(now.distance_m, lanes::abs(step_m));
  }

  /// Gives the same bits as calling `move` that many times.
  void move(Signals<Real>& now, Tick ticks) const {
    now.x_m = lanes::repeated_sum(now.x_m, step_m * cos, ticks);
    now.y_m = lanes::repeated_sum(now.y_m, step_m * sin, ticks);
    now.distance_m = lanes::repeated_sum(now.distance_m, lanes::abs(step_m), ticks);
  }

  void turn_if_any(Signals<Real>& now) {
    if (!is_straight()) turn(now);
  }

  void turn(Signals<Real>& now) {
    now.heading_rad += turn_rad;
    const Real turned_cos = cos * turn_cos - sin * turn_sin;
    sin = sin * turn_cos + cos * turn_sin;
    cos = turned_cos;
  }
};

}  // namespace simrun::plant
