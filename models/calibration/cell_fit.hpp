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
  bool is_weak = false;         ///< the prior has much of the say
  std::string_view why_held;    ///< empty unless it stays at the prior
  bool has_converged = false;   ///< else it is only where the solver stopped
  bool is_stand_in = false;     ///< a time far longer than any discharge
};

struct CellFit {
  CellModel model;
  std::vector<Estimate> estimates;
};

/// Uses those that are not held out; there must be one. `range` becomes the voltage limits.
CellFit fit_cell(std::span<const Discharge> discharges, const VoltageRange& range);

}  // namespace simrun::fit
