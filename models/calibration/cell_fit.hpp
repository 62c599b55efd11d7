// Fits one cell to discharges, and finds out what they cannot determine. docs/validation.md gives
// the method.
#pragma once

#include "models/calibration/cell_response.hpp"
#include "models/calibration/discharge.hpp"

namespace simrun::fit {

struct Estimate {
  std::string_view key;
  double value = 0;
  double prior = 0;
  double error_factor = unset;  ///< one standard error multiplies or divides by this
  bool is_weak = false;         ///< The value depends much on its prior.
  std::string_view why_held;    ///< Why the value was held at its prior; empty if it was fitted.
  bool has_converged = false;   ///< If false, the value is only where the solver stopped.
  bool is_stand_in = false;     ///< The value is a time constant far longer than any discharge.
};

struct CellFit {
  CellModel model;
  std::vector<Estimate> estimates;
};

/// Fits the discharges that are not held out, of which there must be at least one. `range` becomes
/// the cell's voltage limits.
CellFit fit_cell(std::span<const Discharge> discharges, const VoltageRange& range);

}  // namespace simrun::fit
