// The values of a cell that a fit may change, and their priors. An unknown is the logarithm of a
// value over its prior, so resistances stay positive and the voltage curve keeps rising.
#pragma once

#include "models/calibration/cell_response.hpp"
#include "models/calibration/estimator.hpp"

namespace simrun::fit {

/// The values with priors come first. Then come capacity, the curves, and the start of each
/// discharge that starts part full.
class CellUnknowns {
 public:
  /// Scales a typical cell to these discharges, which must outlive this.
  explicit CellUnknowns(std::span<const Discharge> discharges);

  [[nodiscard]] std::size_t count() const;
  [[nodiscard]] const std::vector<Prior>& priors() const { return priors_; }

  /// Starting points beside the priors, because the fit has several minima.
  [[nodiscard]] std::vector<std::vector<double>> other_starts() const;

  [[nodiscard]] CellModel model(std::span<const double> unknowns) const;

  /// How far from full each discharge starts.
  [[nodiscard]] std::vector<double> missing_ah(std::span<const double> unknowns) const;

  /// Appends residuals, in standard deviations, that keep in check the unknowns without a prior.
  void add_penalties(std::span<const double> unknowns, std::vector<double>& residuals) const;

 private:
  [[nodiscard]] double deepest_ah(std::span<const double> missing_ah) const;

  std::span<const Discharge> discharges_;
  std::vector<double> depths_ah_;
  std::vector<double> guessed_missing_ah_;
  CellModel sketch_;
  std::vector<Prior> priors_;
};

/// Whether the logs show the cell's temperature rise, so that it can be fitted.
bool show_warming(std::span<const Discharge> discharges);

}  // namespace simrun::fit
