// When two numbers count as the same.
#pragma once

#include <algorithm>
#include <cmath>

namespace simrun {

struct Allowance {
  double absolute = 0;
  /// A share of the larger of the two magnitudes, so their order does not matter.
  double relative = 0;

  [[nodiscard]] bool is_exact() const { return absolute == 0 && relative == 0; }

  /// NaN equals NaN, and an infinity only itself.
  [[nodiscard]] bool accepts(double a, double b) const {
    if (a == b || (std::isnan(a) && std::isnan(b))) return true;
    return std::isfinite(a) && std::isfinite(b) &&
           std::abs(a - b) <= absolute + relative * std::max(std::abs(a), std::abs(b));
  }
};

}  // namespace simrun
