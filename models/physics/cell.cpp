#include "models/physics/cell.hpp"

#include "models/physics/battery.hpp"
#include "models/physics/drivetrain.hpp"
#include "models/physics/idle_keys.hpp"
#include "models/physics/thermal.hpp"

namespace simrun {

// Coefficients are renewed after this much change, in which a resistance moves by under 1 %.
constexpr double renewal_k = 0.1;
constexpr double renewal_percent = 0.25;

// A drivetrain at its limit leaves a little of the current unused, so it never quite brings the
// pack down to its lowest voltage. This share of the drop at the cut-off current is near enough.
constexpr double driven_margin = 0.05;

constexpr double nothing_left = 1e-9;
constexpr double seconds_per_hour = 3600;

bool Cell::used(const Scenario& scenario) {
  return scenario.params<BatteryParams>().model == BatteryModel::Circuit;
}

void Cell::review_scenario(const Scenario& scenario, Draft& draft) {
  warn_of_idle_keys<BatteryParams>(scenario, draft, "a circuit takes it from [cell]",
                                   {"resistance_ohm", "max_voltage_v", "min_voltage_v"});
  warn_of_idle_keys<ThermalParams>(scenario, draft, "a circuit is heated by its losses",
                                   {"battery_heating_per_rpm"});
}

void Cell::configure(Port& port) const {
  const auto& cell = port.params<CellParams>();
  const auto& pack = port.params<BatteryParams>();
  const double in_series = pack.cells_in_series;
  const double in_parallel = pack.cells_in_parallel;
  auto& circuit = port.edit(port.constants().circuit);
  circuit.a_per_percent = cell.capacity_ah * in_parallel * seconds_per_hour / (100 * dt_s);
  circuit.percent_per_a = 1 / circuit.a_per_percent;
  circuit.min_voltage_v = cell.min_voltage_v * in_series;
  circuit.max_voltage_v = cell.max_voltage_v * in_series;
  circuit.max_discharge_a = is_disconnected_ ? 0 : cell.max_discharge_a * in_parallel;
  circuit.max_charge_a = is_disconnected_ ? 0 : cell.max_charge_a * in_parallel;
  for (std::size_t pair = 0; pair < cell.rc_pairs; ++pair) {
    circuit.pairs[pair].retained = math::exp(-dt_s / cell.rc[pair].time_constant_s);
  }
  circuit.lag.retained = math::exp(-dt_s / cell.diffusion_time_s);
  circuit.k_per_j = 1 / (cell.heat_capacity_j_k * in_series * in_parallel);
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
  temp_c_ = unset;  // This forces the temperature's factors to be worked out anew.
  wake(port);
  const bool stops = port.params<BatteryParams>().stop_when_empty;
  if (stops && port.vehicle.is_pack_empty() && !is_disconnected_) disconnect(port);
}

void Cell::wake(Port& port) {
  renew_coefficients(port);
  if (port.vehicle.is_pack_empty()) return;
  const double& reserve_v = port.vehicle.plant.circuit.reserve_v;
  if (port.now().soc_percent < nothing_left || reserve_v < least_reserve_v_) return run_empty(port);
  port.wake_outside(port.now().soc_percent, nothing_left, infinity);
  port.wake_outside(reserve_v, least_reserve_v_, infinity);
  warn_of_unserved_load(port);
}

void Cell::warn_of_unserved_load(Port& port) {
  if (!port.vehicle.dynamics.has_mass || has_unserved_load_) return;
  const double auxiliary_w = port.params<DrivetrainParams>().auxiliary_w;
  const double most_w =
      port.constants().circuit.supply(port.vehicle.plant.circuit, port.now().soc_percent).max_w();
  has_unserved_load_ = auxiliary_w > most_w;
  if (!has_unserved_load_) return;
  port.log(Severity::Warn,
           "the pack can give {:.1f} W, less than drivetrain.auxiliary_w = {:g}; nothing is left "
           "for the motor",
           most_w, auxiliary_w);
}

void Cell::on(const PackLoad& load, Port& port) {
  // Each step draws the current of its middle, which makes the charge exact.
  const auto& plant = port.vehicle.plant;
  const double a_per_tick = load.change_a_s * dt_s;
  port.edit(plant::constants_of<plant::BenchLoad>(plant)) = {a_per_tick};
  port.edit(plant::state_of<plant::BenchLoad>(plant)) = {load.current_a + a_per_tick / 2};
}

void Cell::follow_temperature(Port& port) {
  const auto& cell = port.params<CellParams>();
  const double& temp_c = port.now().battery_temp_c;
  if (!(temp_c >= temp_c_ - renewal_k && temp_c <= temp_c_ + renewal_k)) {
    temp_c_ = temp_c;
    series_factor_ = arrhenius_factor(cell.activation_k, temp_c);
    lag_factor_ = arrhenius_factor(cell.diffusion_activation_k, temp_c);
    for (std::size_t pair = 0; pair < cell.rc_pairs; ++pair) {
      pair_factors_[pair] = arrhenius_factor(cell.rc[pair].activation_k, temp_c);
    }
  }
  port.wake_outside(temp_c, temp_c_ - renewal_k, temp_c_ + renewal_k);
}

void Cell::renew_coefficients(Port& port) {
  follow_temperature(port);
  const auto& cell = port.params<CellParams>();
  const auto& pack = port.params<BatteryParams>();
  const double in_series = pack.cells_in_series;
  const double in_parallel = pack.cells_in_parallel;
  const auto& state = port.vehicle.plant.circuit;
  auto& circuit = port.edit(port.constants().circuit);
  const double surface = state.surface_percent;
  const CellParams::Piece piece = cell.piece_at(surface);
  port.wake_outside(state.surface_percent, std::max(piece.low_percent, surface - renewal_percent),
                    std::min(piece.high_percent, surface + renewal_percent));

  circuit.ocv_v_per_percent = piece.ocv_v_per_percent * in_series;
  circuit.ocv_at_zero_v = piece.ocv_v * in_series - circuit.ocv_v_per_percent * surface;
  circuit.lag.gain_per_a =
      cell.diffusion_percent_per_a * lag_factor_ / in_parallel * (1 - circuit.lag.retained);
  circuit.lag_v_per_percent = circuit.ocv_v_per_percent;
  if (std::abs(state.lag_percent) > nothing_left) {
    const double bulk_v = cell.piece_at(port.now().soc_percent).ocv_v;
    circuit.lag_v_per_percent = (bulk_v - piece.ocv_v) * in_series / state.lag_percent;
  }

  const double scale = piece.resistance_factor * in_series / in_parallel;
  circuit.series_ohm = cell.resistance_ohm * series_factor_ * scale;
  circuit.step_ohm = circuit.series_ohm +
                     circuit.ocv_v_per_percent * (circuit.percent_per_a + circuit.lag.gain_per_a);
  for (std::size_t pair = 0; pair < cell.rc_pairs; ++pair) {
    const double pair_ohm = cell.rc[pair].resistance_ohm * pair_factors_[pair] * scale;
    circuit.pairs[pair].gain_per_a = pair_ohm * (1 - circuit.pairs[pair].retained);
    circuit.pair_siemens[pair] = pair_ohm > 0 ? 1 / pair_ohm : 0;
    circuit.step_ohm += circuit.pairs[pair].gain_per_a;
  }
  circuit.step_siemens = 1 / std::max(circuit.step_ohm, 1e-12);

  const double drop_v = cell.cutoff_c_rate * cell.capacity_ah * in_parallel * circuit.step_ohm;
  const double margin_v = port.vehicle.dynamics.has_mass ? driven_margin * drop_v : 0;
  circuit.cutoff_drop_v = drop_v - margin_v;
  least_reserve_v_ = nothing_left + margin_v;
}

// A bench may go on to rest or charge the cell, and then to discharge it again.
void Cell::run_empty(Port& port) {
  port.edit(port.vehicle.cell).empty_s = to_seconds(port.tick());
  const bool is_cut_off =
      !is_on_bench(port.scenario()) || port.params<BatteryParams>().stop_when_empty;
  port.log(Severity::Warn, "the pack is empty at {:.1f} % and {:.3f} V{}", port.now().soc_percent,
           port.now().voltage_v, is_cut_off ? ", and is cut off" : "");
  if (is_cut_off) disconnect(port);
}

void Cell::disconnect(Port& port) {
  is_disconnected_ = true;
  configure(port);
  port.publish(MotorLock{true});
}

}  // namespace simrun
