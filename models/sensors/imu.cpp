#include "models/sensors/imu.hpp"

#include "engine/core/cadence.hpp"
#include "models/physics/odometer.hpp"
#include "models/sensors/noise.hpp"

namespace simrun {

// The sensor also wakes a step before each reading, to see the speed change.
void Imu::await_report(Port& port) {
  speed_before_mps_ = port.now().speed_mps;
  const Tick due = Cadence{port.params<ImuParams>().rate_hz}.next_after(port.tick());
  port.wake_at(std::max(due - 1, port.tick() + 1));
}

void Imu::wake(Port& port) {
  if (Cadence{port.params<ImuParams>().rate_hz}.is_due(port.tick())) port.publish(reading(port));
  await_report(port);
}

SensorBoardIMUInfo Imu::reading(const Port& port) const {
  const auto& params = port.params<ImuParams>();
  const Vehicle& vehicle = port.vehicle;
  const double grade = vehicle.incline_percent() / 100;
  const double normal_mps2 = gravity_mps2 / std::sqrt(1 + grade * grade);
  const double speed_mps = port.now().speed_mps;
  const double turn_rad_s = yaw_rate_rad_s(vehicle);

  ReadingNoise noise(params.seed, name, port.tick());
  const auto accel = [&](double value) {
    return static_cast<float>(noise.added_to(value, params.accel_noise_mps2));
  };
  const auto gyro = [&](double value) {
    return static_cast<float>(noise.added_to(value, params.gyro_noise_rad_s));
  };
  return {accel((speed_mps - speed_before_mps_) / dt_s + normal_mps2 * grade),
          accel(speed_mps * turn_rad_s),
          accel(normal_mps2),
          gyro(0),
          gyro(0),
          gyro(turn_rad_s)};
}

}  // namespace simrun
