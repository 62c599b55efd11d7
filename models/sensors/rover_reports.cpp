#include "models/sensors/rover_reports.hpp"

#include "models/sensors/wheels.hpp"

namespace simrun {

float degrees_of_turns(double turns) {
  const auto degrees = static_cast<float>(360 * (turns - std::floor(turns)));
  return degrees < 360 ? degrees : 0;
}

void RoverReports::await_report(Port& port) const {
  const auto& params = port.params<RoverParams>();
  port.wake_at(std::min(Cadence{params.diagnostics_rate_hz}.next_after(port.tick()),
                        Cadence{params.localization_rate_hz}.next_after(port.tick())));
  odometer_.watch(port);
}

void RoverReports::wake(Port& port) {
  const auto& params = port.params<RoverParams>();
  odometer_.update(port.vehicle);
  if (Cadence{params.diagnostics_rate_hz}.is_due(port.tick())) port.publish(diagnostics(port));
  if (Cadence{params.localization_rate_hz}.is_due(port.tick())) {
    port.publish(BasestationRoverLocalization{static_cast<float>(port.now().x_m),
                                              static_cast<float>(port.now().y_m)});
  }
  await_report(port);
}

DrivingBoardDiagnostics RoverReports::diagnostics(const Port& port) const {
  const Vehicle& vehicle = port.vehicle;
  const double mps_per_rpm = vehicle.mps_per_rpm();
  const auto state = [&](bool is_operating) {
    if (vehicle.is_overheated() || vehicle.is_pack_empty()) return BoardState::Error;
    return is_operating ? BoardState::Operating : BoardState::Idle;
  };
  const auto motor = [&](std::int32_t id, const SideMotion& side) {
    return MotorInformation{state(side.speed_mps != 0), id,
                            static_cast<float>(side.speed_mps / mps_per_rpm),
                            static_cast<float>(port.now().voltage_v),
                            degrees_of_turns(side.rolled_m / (60 * mps_per_rpm))};
  };
  const auto [left, right] = side_motions(odometer_, vehicle, port.scenario());
  return {state(vehicle.motor.status.is_active || left.speed_mps != 0 || right.speed_mps != 0),
          motor(1, left),
          motor(2, left),
          motor(3, left),
          motor(4, right),
          motor(5, right),
          motor(6, right)};
}

}  // namespace simrun
