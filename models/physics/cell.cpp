#include "models/physics/cell.hpp"

#include "models/physics/battery.hpp"
#include "models/physics/drivetrain.hpp"
#include "models/physics/thermal.hpp"

namespace simrun {

// An empty pack takes this much charge before it gives any again, so that it does not switch on
// and off at every step.
constexpr double recovery_margin_percent = 1;

bool Cell::used(const Scenario& scenario) { return has_circuit(scenario); }

void Cell::configure(Port& port) const {
  CellCoefficients::configure(port);
  if (!is_disconnected_) return;
  auto& circuit = port.edit(port.constants().circuit);
  circuit.max_discharge_a = 0;
  if (!port.vehicle.charger.is_on) circuit.max_charge_a = 0;
}

void Cell::start(Port& port) {
  const auto& plant = port.vehicle.plant;
  const double ocv_v = port.params<CellParams>().piece_at(plant.now.soc_percent).ocv_v *
                       port.params<BatteryParams>().cells_in_series;
  port.start_at(plant.circuit.surface_percent, plant.now.soc_percent);
  port.start_at(plant.circuit.reserve_v, ocv_v - plant.constants.circuit.min_voltage_v);
  port.start_at(plant.circuit_now.ocv_v, ocv_v);
  port.start_at(plant.now.voltage_v, ocv_v);
  port.start_at(plant.peaks.min_voltage_v, ocv_v);
  wake(port);
}

void Cell::react_to_change(Port& port) {
  coefficients_.forget_temperature();
  wake(port);
  const bool stops = port.params<BatteryParams>().stop_when_empty;
  if (stops && port.vehicle.is_pack_empty() && !is_disconnected_) disconnect(port);
}

void Cell::wake(Port& port) {
  coefficients_.renew(port);
  if (port.vehicle.is_pack_empty()) await_recovery(port);
  if (port.vehicle.is_pack_empty()) return;
  const double& reserve_v = port.vehicle.plant.circuit.reserve_v;
  const double least_reserve_v = coefficients_.least_reserve_v();
  if (port.now().soc_percent < nothing_left || reserve_v < least_reserve_v) return run_empty(port);
  port.wake_outside(port.now().soc_percent, nothing_left, infinity);
  port.wake_outside(reserve_v, least_reserve_v, infinity);
  warn_of_unserved_load(port);
}

void Cell::warn_of_unserved_load(Port& port) {
  if (!port.vehicle.dynamics.has_mass || has_unserved_load_) return;
  const auto& drive = port.params<DrivetrainParams>();
  const double climate_w = drive.climate_w(port.constants().air.temp_c);
  const double most_w =
      port.constants().circuit.supply(port.vehicle.plant.circuit, port.now().soc_percent).max_w();
  has_unserved_load_ = drive.auxiliary_w + climate_w > most_w;
  if (!has_unserved_load_) return;
  port.log(Severity::Warn,
           "the pack can give {:.1f} W, less than drivetrain.auxiliary_w = {:g}{}; nothing is left "
           "for the motor",
           most_w, drive.auxiliary_w, climate_w > 0 ? " with heating or cooling" : "");
}

void Cell::on(const PackLoad& load, Port& port) {
  // Each step draws the current of its middle, which makes the charge exact.
  const auto& plant = port.vehicle.plant;
  const double a_per_tick = load.change_a_s * dt_s;
  port.edit(plant::constants_of<plant::BenchLoad>(plant)) = {a_per_tick};
  port.edit(plant::state_of<plant::BenchLoad>(plant)).current_a = load.current_a + a_per_tick / 2;
}

void Cell::on(const ChargerStatus& /*status*/, Port& port) {
  if (!port.vehicle.is_pack_empty()) return;
  configure(port);
  wake(port);
}

// A bench may go on to rest or charge the cell, and then to discharge it again.
void Cell::run_empty(Port& port) {
  CellStatus& status = port.edit(port.vehicle.cell);
  status.is_empty = true;
  if (!is_set(status.empty_s)) status.empty_s = to_seconds(port.tick());
  recovery_percent_ = port.now().soc_percent + recovery_margin_percent;
  const bool is_cut_off =
      !is_on_bench(port.scenario()) || port.params<BatteryParams>().stop_when_empty;
  port.log(Severity::Warn, "the pack is empty at {:.1f} % and {:.3f} V{}", port.now().soc_percent,
           port.now().voltage_v, is_cut_off ? ", and is cut off" : "");
  if (is_cut_off) disconnect(port);
  await_recovery(port);
}

void Cell::await_recovery(Port& port) {
  if (!port.vehicle.charger.is_on) return;
  const double& soc_percent = port.now().soc_percent;
  if (soc_percent <= recovery_percent_) {
    return port.wake_outside(soc_percent, -infinity, recovery_percent_);
  }
  port.edit(port.vehicle.cell).is_empty = false;
  port.log(Severity::Info, "the pack works again, at {:.1f} %", soc_percent);
  if (!std::exchange(is_disconnected_, false)) return;
  configure(port);
  port.publish(MotorLock{false});
}

void Cell::disconnect(Port& port) {
  is_disconnected_ = true;
  configure(port);
  port.publish(MotorLock{true});
}

}  // namespace simrun
