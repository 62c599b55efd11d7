// The parameters of a vehicle with mass, as `simrun fit vehicle` writes them.
//
// At speed v, yaw rate w, ambient temperature T, and with the weight N on the ground:
//
//   rolling = rolling_resistance N max(0, 1 + rolling_rise_per_k (20 - T))
//   air     = air_density drag_area v^2 / 2 (air_density_temp_c + 273.15) / (T + 273.15)
//   F       = m dv/dt + rolling + road_load_b v + air + slope
//   S       = skid_resistance N / (1 + r / skid_fade_radius_m), in a turn of radius r = |v / w|
//   wheels  = F v + S |w| track_width_m / 2
//   shaft   = wheels, or when braking max(regen_fraction wheels, -max_regen_w, -max_regen_n |v|)
//   copper  = copper_loss_w_per_n2 (M^2 + S^2), where M is the motor's part of F, and 0 at rest
//   climate = heating_w_per_k max(0, heating_below_c - T)
//             + cooling_w_per_k max(0, T - cooling_above_c)
//   pack    = max(shaft / efficiency, shaft efficiency) + copper + auxiliary_w + climate + extra
#pragma once

#include <algorithm>

#include "models/messages/environment.hpp"

namespace simrun {

/// Rolling resistance is given at this ambient temperature.
inline constexpr double rolling_reference_c = 20;

/// A term with its own line in the energy balance is `unset` by default, so that the line can be
/// left out. It then counts as 0.
inline double or_zero(double term) { return is_set(term) ? term : 0; }

struct DrivetrainParams {
  double mass_kg = 0;
  double payload_kg = 0;
  double rolling_resistance = 0.015;
  double drag_area_m2 = 0;
  double air_density_kg_m3 = 1.2;
  double max_accel_mps2 = 1;
  double max_brake_mps2 = 2;
  double max_cornering_mps2 = 2;
  double max_power_w = 1e6;
  double max_regen_w = 1e6;
  double regen_fraction = 1;
  double efficiency = 0.85;
  double auxiliary_w = 0;
  double motor_heat_capacity_j_k = 2000;
  double speed_tolerance_mps = 0.1;
  double road_load_a_n = unset;
  double road_load_b_n_per_mps = unset;
  double road_load_c_n_per_mps2 = unset;
  double rolling_rise_per_k = 0;
  double air_density_temp_c = unset;
  double heating_w_per_k = unset;
  double heating_below_c = 18;
  double cooling_w_per_k = unset;
  double cooling_above_c = 22;
  double skid_resistance = unset;
  double track_width_m = unset;
  double skid_fade_radius_m = unset;
  double copper_loss_w_per_n2 = unset;
  double max_regen_n = unset;
  double fitted_min_temp_c = unset;
  double fitted_max_temp_c = unset;
  double fitted_max_speed_mps = unset;
  double fitted_max_power_w = unset;

  static constexpr TableInfo info{
      "drivetrain", "Gives the vehicle mass and limits. It needs a circuit battery.", true};
  static constexpr auto fields() {
    using Self = DrivetrainParams;
    return std::array{
        SIMRUN_FIELD(mass_kg, "kg", "Empty, with its pack").positive().required(),
        SIMRUN_FIELD(payload_kg, "kg", "Added to the mass, until a shift or a Payload changes it")
            .at_least(0),
        SIMRUN_FIELD(rolling_resistance, "", "Rolling force over weight").between(0, 1),
        SIMRUN_FIELD(drag_area_m2, "m^2", "Drag coefficient times frontal area").at_least(0),
        SIMRUN_FIELD(air_density_kg_m3, "kg/m^3", "Of still air").at_least(0),
        SIMRUN_FIELD(max_accel_mps2, "m/s^2", "The most that it speeds up").positive(),
        SIMRUN_FIELD(max_brake_mps2, "m/s^2", "The most that braking slows it; 0 coasts")
            .at_least(0),
        SIMRUN_FIELD(max_cornering_mps2, "m/s^2", "The most sideways that routes plan for")
            .positive(),
        SIMRUN_FIELD(max_power_w, "W", "At the wheels, before derating").at_least(0),
        SIMRUN_FIELD(max_regen_w, "W", "From the wheels, before derating").at_least(0),
        SIMRUN_FIELD(regen_fraction, "", "The motor's share of braking").between(0, 1),
        SIMRUN_FIELD(efficiency, "", "Between pack and wheels, either way").positive(1),
        SIMRUN_FIELD(auxiliary_w, "W", "A constant load, served before the motor").at_least(0),
        SIMRUN_FIELD(motor_heat_capacity_j_k, "J/K", "What the drive's losses heat").positive(),
        SIMRUN_FIELD(speed_tolerance_mps, "m/s", "Further from a profile than this is a miss")
            .positive(),
        SIMRUN_FIELD(road_load_a_n, "N", "Published A, when empty; replaces rolling_resistance")
            .between(0, 1e9),
        SIMRUN_FIELD(road_load_b_n_per_mps, "N/(m/s)", "Published B: a force that grows with speed")
            .between(-1e6, 1e6),
        SIMRUN_FIELD(road_load_c_n_per_mps2, "N/(m/s)^2", "Published C; replaces drag_area_m2")
            .between(0, 1e6),
        SIMRUN_FIELD(rolling_rise_per_k, "1/K",
                     "The share by which rolling resistance rises for each kelvin below 20 degC")
            .between(0, 0.1),
        SIMRUN_FIELD(air_density_temp_c, "degC",
                     "Where air_density_kg_m3 or C holds; drag then follows the ambient")
            .between(-100, 100),
        SIMRUN_FIELD(heating_w_per_k, "W/K", "A load for each kelvin below heating_below_c")
            .between(0, 1e6),
        SIMRUN_FIELD(heating_below_c, "degC", "The ambient temperature at which heating starts")
            .between(-100, 100),
        SIMRUN_FIELD(cooling_w_per_k, "W/K", "A load for each kelvin above cooling_above_c")
            .between(0, 1e6),
        SIMRUN_FIELD(cooling_above_c, "degC", "The ambient temperature at which cooling starts")
            .between(-100, 100),
        SIMRUN_FIELD(skid_resistance, "",
                     "Both sides' force against a turn on the spot, over weight")
            .between(0, 10),
        SIMRUN_FIELD(track_width_m, "m", "Between the sides; skid_resistance needs it")
            .positive(100),
        SIMRUN_FIELD(skid_fade_radius_m, "m",
                     "The turn in which the skid force is halved; else it never fades")
            .positive(1e6),
        SIMRUN_FIELD(copper_loss_w_per_n2, "W/N^2",
                     "A loss in the square of the motor's force, beside efficiency")
            .between(0, 1e3),
        SIMRUN_FIELD(max_regen_n, "N", "The most force with which the motor brakes; else no limit")
            .at_least(0),
        SIMRUN_FIELD(fitted_min_temp_c, "degC", "The coldest ambient in its fit's trips"),
        SIMRUN_FIELD(fitted_max_temp_c, "degC", "The warmest"),
        SIMRUN_FIELD(fitted_max_speed_mps, "m/s", "Their highest speed").at_least(0),
        SIMRUN_FIELD(fitted_max_power_w, "W", "Their most power from the pack").at_least(0)};
  }

  /// Rolling force over weight. `empty_kg` is the mass without payload, for which A is given.
  [[nodiscard]] double rolling_share(double empty_kg, double ambient_c) const {
    const double share =
        is_set(road_load_a_n) ? road_load_a_n / (empty_kg * gravity_mps2) : rolling_resistance;
    return share * std::max(1 + rolling_rise_per_k * (rolling_reference_c - ambient_c), 0.0);
  }

  /// Drag over the square of the speed. Air is an ideal gas at a constant pressure.
  [[nodiscard]] double drag_n_per_mps2(double ambient_c) const {
    const double drag = is_set(road_load_c_n_per_mps2) ? road_load_c_n_per_mps2
                                                       : air_density_kg_m3 * drag_area_m2 / 2;
    if (!is_set(air_density_temp_c)) return drag;
    return drag * (air_density_temp_c - absolute_zero_c) /
           std::max(ambient_c - absolute_zero_c, 1.0);
  }

  /// The load of heating and cooling.
  [[nodiscard]] double climate_w(double ambient_c) const {
    return or_zero(heating_w_per_k) * std::max(heating_below_c - ambient_c, 0.0) +
           or_zero(cooling_w_per_k) * std::max(ambient_c - cooling_above_c, 0.0);
  }
};

}  // namespace simrun
