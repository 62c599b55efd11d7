#include "models/physics/vehicle.hpp"

#include "engine/simulation/recorder.hpp"
#include "models/physics/cell.hpp"
#include "models/physics/drivetrain.hpp"
#include "models/physics/kernels.hpp"

namespace simrun {

const Equations& Vehicle::equations(const Scenario& scenario) {
  if (!Cell::used(scenario)) return plant::ideal_equations();
  return Drivetrain::used(scenario) ? plant::driven_equations() : plant::circuit_equations();
}

void Vehicle::announce_steps(Recorder& recorder, Tick first, std::size_t count) const {
  const auto rpm = recorder.last_rows(offsetof(Signals<double>, motor_rpm) / sizeof(double), count);
  recorder.add_series(PhysicsTick{motor.status.cmd_id, 0, dt_us}, first, count,
                      [&](std::byte* payload, std::size_t step) {
                        const auto speed_rpm = static_cast<std::int16_t>(
                            lanes::round(lanes::clamp<double>(rpm[step], INT16_MIN, INT16_MAX)));
                        std::memcpy(payload + offsetof(PhysicsTick, speed_rpm), &speed_rpm,
                                    sizeof speed_rpm);
                      });
}

}  // namespace simrun
