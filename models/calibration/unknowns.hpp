// The values that a fit may change, and their priors. An unknown is the logarithm of a value over
// its prior, so resistances stay positive and the voltage curve keeps rising.
#pragma once

#include "models/calibration/cell_response.hpp"
#include "models/calibration/discharge.hpp"

namespace simrun::fit {

/// One number of the model, apart from the curves.
struct Scalar {
  enum class Needs : std::uint8_t { Voltage, TwoAmbients, Temperature };

  std::string_view key;
  double& (*in)(CellModel&);
  double spread;  ///< the prior's standard deviation, of the logarithm
  Needs needs;
};

std::span<const Scalar> scalars();

/// The scalars come first, in their order, then capacity and the curves. All start at 0.
class Unknowns {
 public:
  /// Scales a typical cell to these discharges.
  explicit Unknowns(std::span<const Discharge> discharges);

  static std::size_t count();

  /// Returns a second starting point, because the fit has two minima. In this one, depletion takes
  /// days rather than minutes.
  static std::vector<double> slow_diffusion();

  [[nodiscard]] CellModel model(std::span<const double> unknowns) const;

  /// Appends residuals for how far the unknowns stray from their priors and from smooth curves, in
  /// standard deviations.
  static void add_penalties(std::span<const double> unknowns, std::vector<double>& residuals);

 private:
  CellModel prior_;
  double deepest_ah_ = 0;
};

}  // namespace simrun::fit
