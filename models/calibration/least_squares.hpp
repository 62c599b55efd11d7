// Non-linear least squares. It keeps Eigen, which is slow to compile, in one file.
#pragma once

#include <cstdint>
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

/// A rough search is enough to tell which of several minima is the lowest.
enum class Precision : std::uint8_t { Rough, Fine };

/// Levenberg-Marquardt from `start`.
Solution minimise(const Residuals& residuals, std::span<const double> start,
                  Precision precision = Precision::Fine);

}  // namespace simrun::fit
