#include "models/calibration/least_squares.hpp"

// Without this, Eigen sizes its blocks by the CPU's caches, and so the order of its sums would
// depend on the CPU.
#define EIGEN_NO_CPUID
#include <Eigen/Cholesky>

#include <limits>

namespace simrun::fit {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double difference_step = 1e-6;
constexpr int most_iterations = 60;
constexpr double longest_step = 1.5;   // In any one unknown, so that none leaps out of its valley.
constexpr double most_damping = 1e12;  // With this much, a step is lost in rounding.

std::vector<double> as_list(const VectorXd& vector) { return {vector.begin(), vector.end()}; }

VectorXd as_vector(std::span<const double> list) {
  return VectorXd::Map(list.data(), std::ssize(list));
}

/// The damped steps are solved from the normal equations. Eigen's own Levenberg-Marquardt factors
/// the whole Jacobian instead, which for thousands of rows takes longer than the model does.
class Search {
 public:
  Search(const Residuals& residuals, std::span<const double> start)
      : residuals_(residuals), unknowns_(as_vector(start)), errors_(at(unknowns_)) {}

  /// Takes a step downhill, and returns the share of the sum of squares that it gained.
  double descend() {
    linearise();
    const double before = errors_.squaredNorm();
    for (; damping_ < most_damping; damping_ *= 4) {
      MatrixXd damped = information_;
      damped.diagonal().array() += damping_;
      const VectorXd step = damped.llt().solve(-gradient_);
      if (!(step.cwiseAbs().maxCoeff() <= longest_step)) continue;
      VectorXd errors = at(unknowns_ + step);
      const double gain = before - errors.squaredNorm();
      const double promised = step.dot(damping_ * step - gradient_);
      if (!(gain > 0.1 * promised)) continue;
      unknowns_ += step;
      errors_ = std::move(errors);
      if (gain > 0.6 * promised) damping_ /= 5;
      return std::max(gain, promised) / before;
    }
    return 0;
  }

  [[nodiscard]] Solution solution(bool has_settled) const {
    const VectorXd errors = standard_errors();
    return {.unknowns = as_list(unknowns_),
            .standard_errors = as_list(errors),
            .residual_norm = errors_.norm(),
            .has_converged = has_settled && errors.allFinite()};
  }

 private:
  [[nodiscard]] VectorXd at(const VectorXd& unknowns) const {
    return as_vector(residuals_(as_list(unknowns)));
  }

  void linearise() {
    const Eigen::Index count = unknowns_.size();
    jacobian_.resize(errors_.size(), count);
    for (Eigen::Index column = 0; column < count; ++column) {
      VectorXd moved = unknowns_;
      moved[column] += difference_step;
      jacobian_.col(column) = (at(moved) - errors_) * (1 / difference_step);
    }
    gradient_ = jacobian_.transpose() * errors_;
    information_.setZero(count, count);
    information_.selfadjointView<Eigen::Lower>().rankUpdate(jacobian_.transpose());
  }

  /// Infinite if the residuals leave some combination of the unknowns free.
  [[nodiscard]] VectorXd standard_errors() const {
    const Eigen::Index count = unknowns_.size();
    const Eigen::LLT<MatrixXd> factors(information_);
    VectorXd errors = VectorXd::Constant(count, std::numeric_limits<double>::infinity());
    if (factors.info() != Eigen::Success) return errors;
    for (Eigen::Index index = 0; index < count; ++index) {
      const VectorXd unit = VectorXd::Unit(count, index);
      const VectorXd covariances = factors.solve(unit);
      errors[index] = std::sqrt(covariances[index]);
    }
    return errors;
  }

  const Residuals& residuals_;
  VectorXd unknowns_;
  VectorXd errors_;
  MatrixXd jacobian_;
  VectorXd gradient_;
  MatrixXd information_;  // Only its lower triangle is filled.
  double damping_ = 1;
};

}  // namespace

Solution minimise(const Residuals& residuals, std::span<const double> start, Precision precision) {
  const double least_gain = precision == Precision::Fine ? 1e-4 : 3e-3;
  Search search(residuals, start);
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    if (search.descend() < least_gain) return search.solution(true);
  }
  return search.solution(false);
}

}  // namespace simrun::fit
