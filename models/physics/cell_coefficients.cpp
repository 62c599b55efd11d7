#include "models/physics/cell_coefficients.hpp"

#include "models/physics/battery.hpp"
#include "models/physics/cell.hpp"

namespace simrun {

// Coefficients are renewed after this much change, in which a resistance moves by under 1 %.
constexpr double renewal_k = 0.1;
constexpr double renewal_percent = 0.25;

// A lag that changes its own coefficients renews them after this much change, or after this share
// of its distance from the bound.
constexpr double lag_renewal_percent = 0.05;
constexpr double lag_renewal_share = 0.02;

// A drivetrain at its limit leaves a little of the current unused, so it never quite brings the
// pack down to its lowest voltage. This share of the drop at the cut-off current is near enough.
constexpr double driven_margin = 0.05;

constexpr double seconds_per_hour = 3600;

void CellCoefficients::configure(Port& port) {
  const auto& cell = port.params<CellParams>();
  const auto& pack = port.params<BatteryParams>();
  const double in_series = pack.cells_in_series;
  const double in_parallel = pack.cells_in_parallel;
  auto& circuit = port.edit(port.constants().circuit);
  circuit.a_per_percent = cell.capacity_ah * in_parallel * seconds_per_hour / (100 * dt_s);
  circuit.percent_per_a = 1 / circuit.a_per_percent;
  circuit.min_voltage_v = cell.min_voltage_v * in_series;
  circuit.max_voltage_v = cell.max_voltage_v * in_series;
  circuit.max_discharge_a = cell.max_discharge_a * in_parallel;
  circuit.max_charge_a = cell.max_charge_a * in_parallel;
  for (std::size_t pair = 0; pair < cell.rc_pairs; ++pair) {
    circuit.pairs[pair].retained = math::exp(-dt_s / cell.rc[pair].time_constant_s);
  }
  circuit.lag.retained = math::exp(-dt_s / cell.diffusion_time_s);
  circuit.k_per_j = 1 / (cell.heat_capacity_j_k * in_series * in_parallel);
}

void CellCoefficients::follow_temperature(Port& port) {
  const auto& cell = port.params<CellParams>();
  const double& temp_c = port.now().battery_temp_c;
  if (!(temp_c >= temp_c_ - renewal_k && temp_c <= temp_c_ + renewal_k)) {
    temp_c_ = temp_c;
    at_temperature_ = cell.at_temperature(temp_c);
  }
  port.wake_outside(temp_c, temp_c_ - renewal_k, temp_c_ + renewal_k);
}

// The plant holds the bounded lag y, and not the free lag x. With the headroom h = (y / x)^2, the
// equation dx/dt = (I k - x) / tau becomes dy/dt = (I k sqrt(h) - y) h / tau. That is a first-order
// lag again, so the bound costs a step nothing.
void CellCoefficients::renew_lag(Port& port, double percent_per_a) {
  const auto& cell = port.params<CellParams>();
  const double& lag_percent = port.vehicle.plant.circuit.lag_percent;
  auto& lag = port.edit(port.constants().circuit).lag;
  double band_percent = cell.diffusion_points > 0 ? renewal_percent : infinity;
  if (is_set(cell.max_diffusion_percent)) {
    // One violent step, or an event that lowers the bound, can leave the lag beyond it. Then it
    // only decays until it is back.
    const double headroom = cell.lag_headroom(lag_percent);
    const bool is_within = headroom > nothing_left;
    lag.retained = math::exp(-dt_s * (is_within ? headroom : 1) / cell.diffusion_time_s);
    percent_per_a *= is_within ? std::sqrt(headroom) : 0;
    const double gap_percent = std::abs(cell.max_diffusion_percent - std::abs(lag_percent));
    band_percent = std::min(lag_renewal_percent, lag_renewal_share * gap_percent);
  }
  lag.gain_per_a = percent_per_a * (1 - lag.retained);
  port.wake_outside(lag_percent, lag_percent - band_percent, lag_percent + band_percent);
}

void CellCoefficients::renew(Port& port) {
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
  const CellParams::Piece bulk = cell.piece_at(port.now().soc_percent);
  renew_lag(port, at_temperature_.diffusion_percent_per_a * bulk.diffusion_factor / in_parallel);
  circuit.lag_v_per_percent = circuit.ocv_v_per_percent;
  if (std::abs(state.lag_percent) > nothing_left) {
    circuit.lag_v_per_percent = (bulk.ocv_v - piece.ocv_v) * in_series / state.lag_percent;
  }

  const auto scale = [&](double of_cell) { return of_cell * in_series / in_parallel; };
  circuit.series_ohm =
      at_temperature_.series_ohm * scale(piece.resistance_factor) + scale(cell.fixed_ohm());
  circuit.step_ohm = circuit.series_ohm +
                     circuit.ocv_v_per_percent * (circuit.percent_per_a + circuit.lag.gain_per_a);
  for (std::size_t pair = 0; pair < cell.rc_pairs; ++pair) {
    const double pair_ohm = at_temperature_.pair_ohm[pair] * scale(piece.pair_factors[pair]);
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

}  // namespace simrun
