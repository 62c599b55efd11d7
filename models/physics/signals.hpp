// What every plant reports.
#pragma once

#include "engine/fields/field.hpp"

namespace simrun {

/// The state after the last step, with the rpm, speed, current and ambient of that step.
template <class Real>
struct Signals {
  Real motor_rpm;
  Real x_m;
  Real y_m;
  Real heading_rad;
  Real speed_mps;
  Real distance_m;
  Real voltage_v;
  Real current_a;
  Real soc_percent;
  Real energy_j;
  Real motor_temp_c;
  Real battery_temp_c;
  Real ambient_temp_c;

  static constexpr auto fields() {
    using Self = Signals<double>;
    return std::array{
        SIMRUN_FIELD(motor_rpm, "rpm", "Motor speed; negative in reverse"),
        SIMRUN_FIELD(x_m, "m", "Position along x"),
        SIMRUN_FIELD(y_m, "m", "Position along y, to the left of x"),
        SIMRUN_FIELD(heading_rad, "rad", "Anticlockwise from x; it is not wrapped"),
        SIMRUN_FIELD(speed_mps, "m/s", "Speed along the heading; negative in reverse"),
        SIMRUN_FIELD(distance_m, "m", "Path length, forwards and backwards"),
        SIMRUN_FIELD(voltage_v, "V", "Pack voltage"),
        SIMRUN_FIELD(current_a, "A", "Pack current; positive discharges"),
        SIMRUN_FIELD(soc_percent, "%", "State of charge"),
        SIMRUN_FIELD(energy_j, "J", "Energy taken from the pack's terminals"),
        SIMRUN_FIELD(motor_temp_c, "degC", "Motor temperature"),
        SIMRUN_FIELD(battery_temp_c, "degC", "Pack temperature"),
        SIMRUN_FIELD(ambient_temp_c, "degC", "Air temperature at the vehicle")};
  }
};

}  // namespace simrun
