#include "engine/sweep/tally.hpp"

#include <doctest/doctest.h>

#include <array>
#include <cmath>

namespace simrun {
namespace {

constexpr std::array shares{0.05, 0.5, 0.95};

template <class Function>
Spread spread_of(std::size_t count, std::size_t block_cases, Function value_of) {
  Spread spread;
  std::vector<double> block;
  for (std::size_t index = 0; index < count; ++index) {
    block.push_back(static_cast<double>(value_of(index)));
    if (block.size() < block_cases && index + 1 < count) continue;
    spread.add(block);
    block.clear();
  }
  return spread;
}

TEST_CASE("Wilson's interval ends where the score test rejects") {
  for (const std::size_t trials : {10U, 263U, 1'000'000'000U}) {
    for (const double share : {0.1, 0.5, 0.7}) {
      const Interval interval = wilson_interval(share, trials);
      const auto score = [&](double rate) {
        return (share - rate) / std::sqrt(rate * (1 - rate) / static_cast<double>(trials));
      };
      CHECK(score(interval.low) == doctest::Approx(1.959964));
      CHECK(score(interval.high) == doctest::Approx(-1.959964));
    }
  }
  CHECK(wilson_interval(0, 20).low == 0);
  CHECK(wilson_interval(1, 20).high == 1);
  CHECK(wilson_interval(1, 20).low == doctest::Approx(20 / (20 + 3.841459)));
}

TEST_CASE("quantiles are exact while all values are kept") {
  for (const std::size_t count : {std::size_t{1}, std::size_t{2}, Spread::max_kept}) {
    const Spread spread = spread_of(count, 64, [&](std::size_t at) { return at * 7919 % count; });
    CHECK(!spread.is_sampled());
    const std::vector<double> found = spread.quantiles(shares);
    for (std::size_t at = 0; at < shares.size(); ++at) {
      const double expected = shares[at] * static_cast<double>(count - 1);
      CHECK(found[at] == doctest::Approx(expected).epsilon(1e-12));
    }
  }
}

TEST_CASE("a sample does not beat with a grid, nor depend on the blocks") {
  constexpr std::size_t count = 1'000'000;
  const auto grid = [](std::size_t at) { return at % 5 + at % 8 * 100; };
  const Spread spread = spread_of(count, 4096, grid);
  CHECK(spread.is_sampled());
  // Each of the 40 values has 2.5 % of the cases; these shares are in the middle of theirs.
  CHECK(spread.quantiles(std::array{0.0625, 0.5125, 0.9375}) == std::vector<double>{2, 400, 702});

  const auto ramp = [](std::size_t at) { return at; };
  const Spread whole = spread_of(count, count, ramp);
  CHECK(whole.min() == 0);
  CHECK(whole.max() == count - 1);
  CHECK(std::abs(whole.quantiles(shares)[2] - 0.95 * count) < 4.0 * count / Spread::max_kept);
  CHECK(whole.quantiles(shares) == spread_of(count, 37, ramp).quantiles(shares));
}

TEST_CASE("rare values stay exact among many cases without one") {
  const Spread spread = spread_of(500'000, 4096, [](std::size_t at) {
    return at % 100'000 == 7 ? static_cast<double>(at) : unset;
  });
  CHECK(spread.count() == 5);
  CHECK(!spread.is_sampled());
  CHECK(spread.quantiles(shares)[1] == 200'007);
}

}  // namespace
}  // namespace simrun
