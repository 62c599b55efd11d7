#include "models/calibration/estimator.hpp"

#include <algorithm>
#include <cmath>

namespace simrun::fit {

// Standard errors, as shares of the prior's spread, above which a value is reported as weak, or is
// held at its prior.
constexpr double weak_share = 0.5;
constexpr double hopeless_share = 0.85;

double multiple(double unknown) { return math::exp(std::clamp(unknown, -12.0, 12.0)); }

double Prior::value_at(double unknown) const { return std::min(value * multiple(unknown), most); }

Estimator::Estimator(std::vector<Prior> priors, std::size_t unknown_count, Residuals errors)
    : priors_(std::move(priors)),
      errors_(std::move(errors)),
      solution_{std::vector<double>(unknown_count)} {}

void Estimator::solve(Precision precision) { solution_ = search(unknowns(), precision); }

void Estimator::try_from(std::span<const double> start) {
  Solution other = search(without_held(start), Precision::Rough);
  if (other.residual_norm < solution_.residual_norm) solution_ = std::move(other);
}

void Estimator::hold_undetermined() {
  for (std::size_t index = 0; index < priors_.size(); ++index) {
    Prior& prior = priors_[index];
    if (prior.why_held.empty() &&
        solution_.standard_errors[index] > hopeless_share * prior.spread &&
        std::abs(solution_.unknowns[index]) < prior.spread) {
      prior.why_held = "other values would fit as well";
    }
  }
  solve();
}

std::vector<Estimate> Estimator::estimates() const {
  const std::vector<double> found = unknowns();
  std::vector<Estimate> all;
  for (std::size_t index = 0; index < priors_.size(); ++index) {
    const Prior& prior = priors_[index];
    const double error = solution_.standard_errors[index];
    all.push_back({.key = prior.key,
                   .value = prior.value_at(found[index]),
                   .prior = prior.value,
                   .error_factor = prior.why_held.empty() ? math::exp(error) : unset,
                   .is_weak = error > weak_share * prior.spread,
                   .why_held = prior.why_held,
                   .has_converged = solution_.has_converged});
  }
  return all;
}

std::vector<double> Estimator::without_held(std::span<const double> unknowns) const {
  std::vector<double> free(unknowns.begin(), unknowns.end());
  for (std::size_t index = 0; index < priors_.size(); ++index) {
    if (!priors_[index].why_held.empty()) free[index] = 0;
  }
  return free;
}

Solution Estimator::search(std::span<const double> start, Precision precision) const {
  const auto with_priors = [this](std::span<const double> unknowns) {
    std::vector<double> residuals = errors_(without_held(unknowns));
    for (std::size_t index = 0; index < priors_.size(); ++index) {
      residuals.push_back(unknowns[index] / priors_[index].spread);
    }
    return residuals;
  };
  return minimise(with_priors, start, precision);
}

}  // namespace simrun::fit
