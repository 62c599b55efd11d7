#include "models/physics/battery.hpp"

namespace simrun {

void Battery::validate(const Scenario& scenario) {
  const auto& params = scenario.params<BatteryParams>();
  if (params.min_voltage_v >= params.max_voltage_v) {
    throw KeyError("battery.min_voltage_v",
                   fmt::format("must be below max_voltage_v ({}), not {}", params.max_voltage_v,
                               params.min_voltage_v));
  }
}

void Battery::configure(Port& port) {
  const auto& params = port.params<BatteryParams>();
  auto& plant = port.vehicle.plant;
  plant.load = {params.idle_current_a, params.current_coefficient, params.current_exponent};
  plant.pack = {params.resistance_ohm, params.min_voltage_v,
                params.max_voltage_v - params.min_voltage_v};
}

void Battery::start(Port& port) {
  const auto& params = port.params<BatteryParams>();
  auto& plant = port.vehicle.plant;
  plant.now.soc_percent = params.initial_soc_percent;
  if (params.model == BatteryModel::Circuit) return;
  plant.now.voltage_v =
      std::lerp(params.min_voltage_v, params.max_voltage_v, params.initial_soc_percent / 100);
  plant.now.current_a = params.idle_current_a;
  plant.peaks.min_voltage_v = plant.now.voltage_v;
  plant.peaks.max_current_a = plant.now.current_a;
  wake(port);
}

void Battery::wake(Port& port) {
  if (port.now().soc_percent > 0) {
    port.wake_outside(port.now().soc_percent, std::numeric_limits<double>::min(), infinity);
    return;
  }
  port.vehicle.pack_empty_s = to_seconds(port.tick());
  const bool stops = port.params<BatteryParams>().stop_when_empty;
  port.log(Severity::Warn, "the pack is empty; {}",
           stops ? "the motor stops" : "the vehicle drives on, as stop_when_empty is false");
  if (stops) port.publish(MotorLock{true});
}

void Battery::on(const PowerRequest& /*request*/, Port& port) {
  const Vehicle& vehicle = port.vehicle;
  const bool is_idle =
      !vehicle.motor.is_active && port.params<BatteryParams>().model == BatteryModel::PowerLaw;
  const double current_a = is_idle ? vehicle.plant.load.idle_current_a : port.now().current_a;
  // 50 % may come out of the arithmetic a last bit short, which is no reason to say 49.
  const double percent = std::clamp(port.now().soc_percent + 1e-9, 0.0, 100.0);
  port.publish(PowerData{vehicle.motor.cmd_id, static_cast<float>(port.now().voltage_v),
                         static_cast<float>(current_a), static_cast<std::uint8_t>(percent)});
}

Battery::Summary Battery::summary(const Port& port) {
  const auto& peaks = port.vehicle.plant.peaks;
  return {.energy_j = port.now().energy_j,
          .final_soc_percent = port.now().soc_percent,
          .min_voltage_v = peaks.min_voltage_v,
          .max_current_a = peaks.max_current_a,
          .battery_empty_s = port.vehicle.pack_empty_s};
}

}  // namespace simrun
