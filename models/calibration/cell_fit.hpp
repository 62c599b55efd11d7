// Fits one cell to discharges, and finds out what they cannot determine.
// docs/reference/validation.md gives the method.
#pragma once

#include "models/calibration/cell_response.hpp"
#include "models/calibration/estimator.hpp"

namespace simrun::fit {

struct CellFit {
  CellModel model;
  std::vector<Estimate> estimates;
  std::vector<double> start_percent;  ///< The charge at which each discharge starts.
};

/// Fits the discharges that are not held out, of which one at least must start full. `range`
/// becomes the cell's voltage limits.
CellFit fit_cell(std::span<const Discharge> discharges, const VoltageRange& range);

/// The RMS error of a rough fit to this discharge alone. If that is small, its log is sound.
double rms_v_fitted_alone(Discharge discharge);

}  // namespace simrun::fit
