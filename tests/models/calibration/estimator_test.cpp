// The estimator tells what the data determine, and finds the lower of two minima.
#include "models/calibration/estimator.hpp"

#include <doctest/doctest.h>

#include <array>
#include <cmath>

namespace simrun::fit {
namespace {

TEST_CASE("estimator: a reading and a prior combine by their precisions; the rest is held") {
  Estimator estimator({{"seen", 2, 1}, {"unseen", 5, 1}, {"barred", 7, 1, "no such column"}}, 3,
                      [](auto x) {
                        return std::vector{3 * (x[0] - 1), x[2] - 1};
                      });
  estimator.solve();
  estimator.hold_undetermined();
  const std::vector<Estimate> found = estimator.estimates();
  CHECK(found[0].value == doctest::Approx(2 * std::exp(0.9)));
  CHECK(found[0].error_factor == doctest::Approx(std::exp(1 / std::sqrt(10))));
  CHECK(!found[0].is_weak);
  CHECK(found[1].value == 5);
  CHECK(found[1].why_held == "other values would fit as well");
  CHECK(found[2].value == 7);
  CHECK(found[2].why_held == "no such column");
}

TEST_CASE("estimator: another start is kept only if it ends lower") {
  // There is a minimum near -1, and the lowest is at 3.
  Estimator estimator({}, 1, [](auto x) {
    return std::vector{(x[0] + 1) * (x[0] - 3), (x[0] - 3) / 4};
  });
  estimator.solve();
  CHECK(estimator.unknowns()[0] < 0);
  estimator.try_from(std::array{2.0});
  estimator.try_from(std::array{-2.0});
  CHECK(estimator.unknowns()[0] == doctest::Approx(3));
}

}  // namespace
}  // namespace simrun::fit
