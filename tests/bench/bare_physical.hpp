// The equations of physical_equations.py as a bare vector loop: the limit of how fast a sweep of
// physical vehicles can be while it works out every step. It has no events, checks or steering, and
// all its cases share their speeds and all but three of their parameters.
#pragma once

#include <array>
#include <cstddef>

namespace simrun::bench {

/// What the cases have in common. physical_work.py has the values, and works out the derived ones.
struct Shuttle {
  double mass_kg, rolling_resistance, drag_n_per_mps2, max_gain_mps, max_brake_mps2;
  double max_power_w, max_regen_w, regen_fraction, efficiency, auxiliary_w, speed_tolerance_mps;
  double grade, normal_mps2, surface_friction;
  double motor_heat_capacity_j_k, motor_kept, pack_kept;
  double motor_derate_c, motor_share_per_k, battery_derate_c, pack_share_per_k, least_share;
  double in_series, initial_soc_percent, capacity_ah, heat_capacity_j_k;
  double min_voltage_v, max_voltage_v, max_discharge_a, max_charge_a;
  // These are for the series resistance, the fast pair, the slow pair and the lag of diffusion.
  std::array<double, 4> per_a, activation_k, kept;
  std::array<double, 21> ocv_v, resistance_factor;
};

/// Cells in parallel, ambient temperature and payload.
using ShuttleCase = std::array<double, 3>;
/// In the order of FINALS in physical_equations.py.
using ShuttleFinals = std::array<double, 16>;

struct PhysicalJob {
  Shuttle shuttle;
  const double* targets_mps;
  std::size_t ticks;
  const ShuttleCase* cases;
  ShuttleFinals* finals;
  std::size_t case_count;  ///< This is a multiple of 64.
};

/// The CPU must have such lanes.
template <int Lanes>
void run_bare_physical(const PhysicalJob& job);

}  // namespace simrun::bench
