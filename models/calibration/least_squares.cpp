#include "models/calibration/least_squares.hpp"

// Without this, Eigen sizes its blocks by the CPU's caches, and so the order of its sums would
// depend on the CPU.
#define EIGEN_NO_CPUID
#include <Eigen/Cholesky>
#include <unsupported/Eigen/LevenbergMarquardt>

#include <limits>

namespace simrun::fit {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using Eigen::LevenbergMarquardtSpace::Status;

constexpr double difference_step = 1e-6;
constexpr double least_gain = 1e-4;  // relative, in the sum of squares
constexpr int most_evaluations = 60;

std::vector<double> as_list(const VectorXd& vector) { return {vector.begin(), vector.end()}; }

VectorXd as_vector(std::span<const double> list) {
  return VectorXd::Map(list.data(), std::ssize(list));
}

class Problem : public Eigen::DenseFunctor<double> {
 public:
  Problem(const Residuals& residuals, std::span<const double> start)
      : DenseFunctor(static_cast<int>(start.size()), static_cast<int>(residuals(start).size())),
        residuals_(residuals) {}

  int operator()(const VectorXd& unknowns, VectorXd& result) const {
    result = at(unknowns);
    return 0;
  }

  // Eigen's own differences scale their step by the unknown, which fails for those near 0.
  int df(const VectorXd& unknowns, MatrixXd& jacobian) const {
    const VectorXd here = at(unknowns);
    for (Eigen::Index column = 0; column < unknowns.size(); ++column) {
      VectorXd moved = unknowns;
      moved[column] += difference_step;
      jacobian.col(column) = (at(moved) - here) / difference_step;
    }
    return 0;
  }

 private:
  [[nodiscard]] VectorXd at(const VectorXd& unknowns) const {
    return as_vector(residuals_(as_list(unknowns)));
  }

  const Residuals& residuals_;
};

// The others say that a tolerance was met, or that rounding allows no further gain.
bool gave_up(Status status) {
  return status == Status::TooManyFunctionEvaluation || status == Status::ImproperInputParameters;
}

// Infinite if the residuals leave some combination of the unknowns free.
VectorXd standard_errors(const MatrixXd& jacobian) {
  const Eigen::Index count = jacobian.cols();
  const MatrixXd information = jacobian.transpose() * jacobian;
  const Eigen::LLT<MatrixXd> factors(information);
  if (factors.info() != Eigen::Success) {
    return VectorXd::Constant(count, std::numeric_limits<double>::infinity());
  }
  const MatrixXd covariance = factors.solve(MatrixXd::Identity(count, count));
  return covariance.diagonal().cwiseSqrt();
}

}  // namespace

Solution minimise(const Residuals& residuals, std::span<const double> start) {
  Problem problem(residuals, start);
  VectorXd unknowns = as_vector(start);
  Eigen::LevenbergMarquardt<Problem> solver(problem);
  solver.setFtol(least_gain);
  solver.setMaxfev(most_evaluations);
  solver.setFactor(1);
  solver.setExternalScaling(true);
  solver.diag().setOnes(unknowns.size());
  const Status status = solver.minimize(unknowns);

  MatrixXd jacobian(problem.values(), problem.inputs());
  problem.df(unknowns, jacobian);
  const VectorXd errors = standard_errors(jacobian);
  return {.unknowns = as_list(unknowns),
          .standard_errors = as_list(errors),
          .residual_norm = solver.fnorm(),
          .has_converged = !gave_up(status) && errors.allFinite()};
}

}  // namespace simrun::fit
