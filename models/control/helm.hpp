// Commands the motor for a controller that may set a new speed and turn rate at any tick.
#pragma once

#include <algorithm>
#include <cmath>

#include "models/physics/vehicle.hpp"

namespace simrun {

/// A Helm sends a command only when it changes. The model that owns one must publish MotorRamp,
/// MotorSequence and Steering.
class Helm {
 public:
  /// A command lapses unless `drive` is called again within this time.
  static constexpr Tick longest_rest_ticks = 1800 * ticks_per_s;

  Helm() = default;
  explicit Helm(const Vehicle& vehicle) : cmd_id_(vehicle.motor.status.cmd_id + 1) {}

  /// The speed is sent first, because the model that commands the motor may always steer.
  void drive(double rpm, double yaw_rate_rad_s, auto& port) {
    if (rpm != rpm_ || port.tick() >= renewal_tick_) {
      rpm_ = rpm + 0.0;
      renewal_tick_ = port.tick() + longest_rest_ticks;
      constexpr auto duration_us = static_cast<std::uint32_t>((2 * longest_rest_ticks + 1) * dt_us);
      port.publish(MotorRamp{cmd_id_, duration_us, rpm_, rpm_});
    }
    if (yaw_rate_rad_s != yaw_rate_rad_s_) {
      yaw_rate_rad_s_ = yaw_rate_rad_s + 0.0;
      port.publish(Steering{yaw_rate_rad_s_});
    }
  }

  void stop(auto& port) const {
    port.publish(MotorSequence{cmd_id_});
    port.publish(Steering{0});
  }

 private:
  std::uint32_t cmd_id_ = 0;
  double rpm_ = unset;
  double yaw_rate_rad_s_ = unset;
  Tick renewal_tick_ = 0;
};

/// The highest speed for the next step from which the vehicle can still stop within `room_m`.
inline double stopping_speed_mps(double room_m, double braking_mps2, const Vehicle& vehicle) {
  // A vehicle with mass covers its next step at the mean of the old speed and the new.
  if (vehicle.dynamics.has_mass) room_m -= std::abs(vehicle.plant.now.speed_mps) * dt_s / 2;
  if (room_m <= 0) return 0;
  const double half_step_mps = braking_mps2 * dt_s / 2;
  return std::min(
      room_m / dt_s,
      std::sqrt(2 * braking_mps2 * room_m + half_step_mps * half_step_mps) - half_step_mps);
}

}  // namespace simrun
