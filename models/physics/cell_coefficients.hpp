// Scales a cell up to the pack, and keeps the circuit's coefficients up to date with charge and
// temperature. It acts for the Cell model, through that model's port.
#pragma once

#include "models/physics/cell_params.hpp"
#include "models/physics/vehicle.hpp"

namespace simrun {

class Cell;

/// A charge in percent, or a voltage, below this is only rounding.
inline constexpr double nothing_left = 1e-9;

class CellCoefficients {
 public:
  using Port = VehiclePort<Cell>;

  /// Writes the coefficients that depend on the parameters alone.
  static void configure(Port& port);
  /// Writes the others, and asks to be woken when charge or temperature has moved on.
  void renew(Port& port);
  /// Makes the next renewal work out the temperature's factors anew.
  void forget_temperature() { temp_c_ = unset; }

  /// The pack is empty once its `reserve_v` is below this.
  [[nodiscard]] double least_reserve_v() const { return least_reserve_v_; }

 private:
  void follow_temperature(Port& port);
  static void renew_lag(Port& port, double percent_per_a);

  double least_reserve_v_ = 0;
  double temp_c_ = unset;  // The temperature at which the values below hold.
  CellParams::AtTemperature at_temperature_{};
};

}  // namespace simrun
