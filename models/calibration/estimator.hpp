// Fits positive values that each have a prior, says how well the data determine them, and holds the
// rest at their priors. It knows nothing of what is fitted.
#pragma once

#include <string_view>

#include "engine/core/math.hpp"
#include "models/calibration/least_squares.hpp"

namespace simrun::fit {

/// What is believed of a value before the data are seen.
struct Prior {
  std::string_view key;
  double value = 0;
  double spread = 1;          ///< The standard deviation of its logarithm.
  std::string_view why_held;  ///< Why these data cannot show it; empty if they may.
  double most = infinity;

  [[nodiscard]] double value_at(double unknown) const;
};

struct Estimate {
  std::string_view key;
  double value = 0;
  double prior = 0;
  double error_factor = unset;  ///< One standard error multiplies or divides by this.
  bool is_weak = false;         ///< The value depends much on its prior.
  std::string_view why_held;    ///< Why the value was held at its prior; empty if it was fitted.
  bool has_converged = false;   ///< If false, the value is only where the solver stopped.
  bool is_stand_in = false;     ///< The value is a time constant far longer than any log.
};

/// A value over its prior, given its unknown. Bounded, so that a wild trial stays finite.
double multiple(double unknown);

/// The unknowns start at 0. There is one for each prior, and then any others, such as the points of
/// a curve, which `errors` must keep in check itself.
class Estimator {
 public:
  /// `errors` returns the model's errors in standard deviations. Their weights may change between
  /// calls of `solve`.
  Estimator(std::vector<Prior> priors, std::size_t unknown_count, Residuals errors);

  /// Goes on from the best unknowns so far.
  void solve(Precision precision = Precision::Fine);

  /// Searches from another start too, and keeps the lower minimum. Call `solve` first.
  void try_from(std::span<const double> start);

  /// Holds each value that the data have neither narrowed nor moved, and fits the others again.
  void hold_undetermined();

  [[nodiscard]] std::vector<double> unknowns() const { return without_held(solution_.unknowns); }

  /// One for each prior.
  [[nodiscard]] std::vector<Estimate> estimates() const;

 private:
  [[nodiscard]] std::vector<double> without_held(std::span<const double> unknowns) const;
  [[nodiscard]] Solution search(std::span<const double> start, Precision precision) const;

  std::vector<Prior> priors_;
  Residuals errors_;
  Solution solution_;
};

}  // namespace simrun::fit
