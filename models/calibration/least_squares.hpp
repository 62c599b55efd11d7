// Non-linear least squares. It keeps Eigen, which is slow to compile, in one file.
#pragma once

#include <functional>
#include <span>
#include <vector>

namespace simrun::fit {

/// Must always return the same number of residuals, and no fewer than there are unknowns. The
/// unknowns should be of the order of 1.
using Residuals = std::function<std::vector<double>(std::span<const double> unknowns)>;

struct Solution {
  std::vector<double> unknowns;
  std::vector<double> standard_errors;  ///< if each residual has a deviation of 1
  double residual_norm = 0;
  bool has_converged = false;  ///< The solver reached a minimum that determines every unknown.
};

/// Levenberg-Marquardt from `start`.
Solution minimise(const Residuals& residuals, std::span<const double> start);

}  // namespace simrun::fit
