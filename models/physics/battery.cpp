#include "models/physics/battery.hpp"

#include "models/physics/given_keys.hpp"
#include "models/physics/pack.hpp"

namespace simrun {

bool has_circuit(const Scenario& scenario) {
  return scenario.params<BatteryParams>().model == BatteryModel::Circuit || Pack::used(scenario);
}

void Battery::validate(const Scenario& scenario) {
  const auto& params = scenario.params<BatteryParams>();
  if (params.min_voltage_v >= params.max_voltage_v) {
    throw KeyError("battery.min_voltage_v",
                   fmt::format("must be below max_voltage_v ({}), not {}", params.max_voltage_v,
                               params.min_voltage_v));
  }
}

// Limits that do not fit the curve mostly mean that the curve was left at its default, or that one
// of the two is the whole pack's.
void Battery::review_scenario(const Scenario& scenario, Draft& draft) {
  if (!has_circuit(scenario) || Pack::used(scenario)) return;
  const auto& cell = scenario.params<CellParams>();
  const double full_v = cell.piece_at(100).ocv_v;
  const auto warn = [&](std::string_view key, double limit_v, std::string_view outcome) {
    const bool has_own_curve = GivenKeys(scenario, draft).has("cell.ocv_v");
    warn_at(key,
            fmt::format("{:g} V does not fit {}cell.ocv_v, which runs from {:g} to {:g} V, so {}; "
                        "give both for one cell, or use [pack]",
                        limit_v, has_own_curve ? "" : "the default ", cell.piece_at(0).ocv_v,
                        full_v, outcome),
            draft);
  };
  // A user may well keep clear of the curve's ends, and a charger goes a little above them.
  constexpr double most_above_full = 1.15;
  if (cell.min_voltage_v > cell.piece_at(50).ocv_v) {
    warn("cell.min_voltage_v", cell.min_voltage_v, "the pack is empty above half its charge");
  }
  if (cell.max_voltage_v < cell.piece_at(80).ocv_v) {
    warn("cell.max_voltage_v", cell.max_voltage_v, "a well charged pack takes no current");
  } else if (cell.max_voltage_v > most_above_full * full_v) {
    warn("cell.max_voltage_v", cell.max_voltage_v, "it does not protect the cell");
  }
}

void Battery::configure(Port& port) {
  const auto& params = port.params<BatteryParams>();
  // On a bench, nothing draws current but the bench.
  const double load_share = is_on_bench(port.scenario()) ? 0 : 1;
  port.edit(port.constants().power_law) = {
      .idle_current_a = params.idle_current_a * load_share,
      .coefficient = params.current_coefficient * load_share,
      .exponent = params.current_exponent,
      .resistance_ohm = params.resistance_ohm,
      .min_voltage_v = params.min_voltage_v,
      .voltage_span_v = params.max_voltage_v - params.min_voltage_v};
}

void Battery::start(Port& port) {
  const auto& params = port.params<BatteryParams>();
  const auto& plant = port.vehicle.plant;
  port.start_at(plant.now.soc_percent, params.initial_soc_percent);
  if (params.model == BatteryModel::Circuit) return;
  port.start_at(plant.now.voltage_v, std::lerp(params.min_voltage_v, params.max_voltage_v,
                                               params.initial_soc_percent / 100));
  port.start_at(plant.now.current_a, params.idle_current_a);
  port.start_at(plant.peaks.min_voltage_v, plant.now.voltage_v);
  port.start_at(plant.peaks.max_current_a, plant.now.current_a);
  wake(port);
}

// If the pack is empty already, turning `stop_when_empty` on stops the motor at once.
void Battery::react_to_change(Port& port) {
  const bool is_empty = is_set(port.vehicle.power_law.empty_s);
  if (!is_empty || has_locked_motor_ || !port.params<BatteryParams>().stop_when_empty) return;
  has_locked_motor_ = true;
  port.log(Severity::Warn, "the pack is empty; the motor stops");
  port.publish(MotorLock{true});
}

void Battery::wake(Port& port) {
  if (port.now().soc_percent > 0) {
    port.wake_outside(port.now().soc_percent, std::numeric_limits<double>::min(), infinity);
    return;
  }
  port.edit(port.vehicle.power_law).empty_s = to_seconds(port.tick());
  const bool stops = port.params<BatteryParams>().stop_when_empty;
  port.log(Severity::Warn, "the pack is empty; {}",
           stops ? "the motor stops" : "the vehicle drives on, as stop_when_empty is false");
  has_locked_motor_ = stops;
  if (stops) port.publish(MotorLock{true});
}

void Battery::on(const PowerRequest& /*request*/, Port& port) {
  const Vehicle& vehicle = port.vehicle;
  const bool is_idle = !vehicle.motor.status.is_active &&
                       port.params<BatteryParams>().model == BatteryModel::PowerLaw;
  const double current_a =
      is_idle ? port.constants().power_law.idle_current_a : port.now().current_a;
  // 50 % may come out of the arithmetic a last bit short, which is no reason to say 49.
  const double percent = std::clamp(port.now().soc_percent + 1e-9, 0.0, 100.0);
  port.publish(PowerData{vehicle.motor.status.cmd_id, static_cast<float>(port.now().voltage_v),
                         static_cast<float>(current_a), static_cast<std::uint8_t>(percent)});
}

Battery::Summary Battery::summary(const Port& port) {
  const auto& peaks = port.vehicle.plant.peaks;
  return {.energy_j = port.now().energy_j,
          .final_soc_percent = port.now().soc_percent,
          .min_voltage_v = peaks.min_voltage_v,
          .max_current_a = peaks.max_current_a,
          .battery_empty_s = port.vehicle.pack_empty_s()};
}

}  // namespace simrun
