// The way from the target speed to the power that it asks of the pack, in the order of a step.
#pragma once

#include "models/physics/plant.hpp"

namespace simrun::plant {

/// Sets the target speed, and what that asks of the wheels.
template <class Real>
void aim(const Plant<Real>& p, Step<Real>& s) {
  const Demand<Real>& demand = p.constants.demand;
  const Real mps_per_rpm = p.constants.chassis.mps_per_rpm;
  // A ramp's rpm is that of the step's middle, and the target is for its end.
  const Real rpm = p.rotor.wanted_rpm + demand.rpm_per_tick * 0.5;
  s.commanded_mps = rpm * mps_per_rpm;
  s.target_mps = lanes::clamp(rpm, -demand.max_rpm, demand.max_rpm) * mps_per_rpm;
  s.request = p.constants.traction.request(p.now.speed_mps, s.target_mps);
}

template <class Real>
void find_forces(const Plant<Real>& p, Step<Real>& s) {
  const Traction<Real>& traction = p.constants.traction;
  s.wheel_limit_w = traction.wheel_power_w(s.limits.share, s.limits.pack_max_w);
  s.most_force_n = traction.most_force_n(s.request, s.wheel_limit_w);
  s.resistance = traction.resistance(s.request);
  s.yaw_rate_rad_s = p.constants.demand.yaw_rate_rad_s;
}

template <class Real>
void accelerate(const Plant<Real>& p, Step<Real>& s, EnergyBalance<Real>& balance) {
  s.motion = p.constants.traction.move(s.request, s.resistance, s.most_force_n, balance);
  s.wheel_w = s.motion.force_n * s.motion.mean_mps;
  s.regen_limit_w = p.constants.traction.max_regen_w * s.limits.share;
}

/// Writes the motion into the signals, and readies the pose for it.
template <class Real>
void show_motion(Plant<Real>& p, const Step<Real>& s) {
  p.now.speed_mps = s.motion.end_mps;
  p.now.motor_rpm = s.motion.end_mps * p.constants.traction.rpm_per_mps;
  p.drive_now.wheel_force_n = s.motion.force_n;
  p.pose.load_straight(s.motion.mean_mps);
}

/// Readies the pose for the step's turn. Call it after `show_motion`.
template <class Real>
void steer(Plant<Real>& p, const Step<Real>& s) {
  p.pose.load_turn(p.constants.chassis, s.motion.mean_mps, s.yaw_rate_rad_s);
}

/// Sets the power that the pack has to give, and returns how fast its loss warms the motor, in K/s.
template <class Real>
Real convert(const Plant<Real>& p, Step<Real>& s, EnergyBalance<Real>& balance) {
  const Traction<Real>& traction = p.constants.traction;
  s.flow = traction.convert(s.wheel_w, s.regen_limit_w, s.limits.pack_min_w, s.limits.pack_max_w,
                            balance);
  s.pack_w = s.flow.electric_w + s.flow.served_w;
  return traction.motor_k_per_j * (s.flow.electric_w - s.flow.shaft_w);
}

}  // namespace simrun::plant
