// An inertial sensor at the vehicle's centre: x forwards, y to the left, z up.
#pragma once

#include "models/messages/rover.hpp"
#include "models/physics/vehicle.hpp"

namespace simrun {

struct ImuParams {
  double rate_hz = 10;
  double accel_noise_mps2 = 0;
  double gyro_noise_rad_s = 0;
  std::uint32_t seed = 0;

  static constexpr TableInfo info{
      .name = "imu", .meaning = "An inertial sensor.", .is_optional = true, .only_reports = true};
  static constexpr auto fields() {
    using Self = ImuParams;
    return std::array{
        SIMRUN_FIELD(rate_hz, "Hz", "Of SensorBoardIMUInfo; 0 for none").between(0, ticks_per_s),
        SIMRUN_FIELD(accel_noise_mps2, "m/s^2", "Standard deviation on each axis").between(0, 1e3),
        SIMRUN_FIELD(gyro_noise_rad_s, "rad/s", "Standard deviation on each axis").between(0, 1e3),
        SIMRUN_FIELD(seed, "", "Chooses the noise")};
  }
};

class Imu : public Model<Imu> {
 public:
  static constexpr std::string_view name = "imu";
  using Tables = List<ImuParams>;
  using Publishes = List<SensorBoardIMUInfo>;
  static constexpr bool only_publishes = true;

  static bool used(const Scenario& scenario) { return scenario.gives<ImuParams>(); }
  void start(Port& port) { await_report(port); }
  void react_to_change(Port& port) { await_report(port); }
  void wake(Port& port);

 private:
  void await_report(Port& port);
  [[nodiscard]] SensorBoardIMUInfo reading(const Port& port) const;

  double speed_before_mps_ = 0;
};

}  // namespace simrun
