// The solver says whether it found a minimum.
#include "models/calibration/least_squares.hpp"

#include <doctest/doctest.h>

#include <array>
#include <cmath>

namespace simrun::fit {
namespace {

TEST_CASE("least squares: the mean of two readings, with its standard error") {
  const Solution mean = minimise(
      [](auto x) {
        return std::vector{x[0] - 1, x[0] - 3};
      },
      std::array{0.0});
  CHECK(mean.has_converged);
  CHECK(mean.unknowns[0] == doctest::Approx(2));
  CHECK(mean.standard_errors[0] == doctest::Approx(std::sqrt(0.5)));
}

TEST_CASE("least squares: a descent without end has not converged") {
  const Residuals falling = [](auto x) { return std::vector{std::exp(-x[0])}; };
  CHECK(!minimise(falling, std::array{0.0}).has_converged);
}

TEST_CASE("least squares: an unknown without effect has no standard error") {
  const Solution loose = minimise(
      [](auto x) {
        return std::vector{x[0] - 1, x[0] - 3};
      },
      std::array{0.0, 0.0});
  CHECK(!loose.has_converged);
  CHECK(std::isinf(loose.standard_errors[1]));
}

}  // namespace
}  // namespace simrun::fit
