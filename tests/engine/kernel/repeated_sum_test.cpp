// The shortcut for repeated addition, against the loop that it stands for.
#include "engine/kernel/repeated_sum.hpp"

#include <doctest/doctest.h>

#include <array>
#include <cmath>

#include "tests/support/dice.hpp"

namespace simrun::test {
namespace {

struct Addition {
  double sum;
  double term;
};

double looped_sum(Addition addition, int count) {
  for (; count > 0; --count) addition.sum += addition.term;
  return addition.sum;
}

/// Often a tie, or near a power of two, zero or the subnormal numbers: where rounding changes.
Addition awkward_addition(Dice& dice) {
  const double spacing = 0x1p-52;
  const std::array sums{dice.real(1, 2), 1 + dice.whole(0, 300) * spacing,
                        2 - dice.whole(0, 300) * spacing, 0.0};
  const std::array terms{std::ldexp(dice.real(1, 2), dice.whole(-56, 2)),
                         dice.whole(0, 24) * spacing / 8, (dice.whole(0, 99'999) + 0.5) * spacing,
                         0.0};
  const int exponent = dice.one_in(8) ? dice.whole(-1074, -1015) : dice.whole(-40, 40);
  const auto scaled = [&](double value) {
    return std::ldexp(dice.one_in(2) ? value : -value, exponent);
  };
  return {scaled(sums.at(dice.whole(0, 3))), scaled(terms.at(dice.whole(0, 3)))};
}

TEST_CASE("a repeated sum has the bits of the loop") {
  Dice dice(1);
  for (int trial = 0; trial < 30'000; ++trial) {
    const Addition addition = awkward_addition(dice);
    const int count = dice.whole(0, dice.one_in(100) ? 60'000 : 400);
    const double sum = lanes::repeated_sum(addition.sum, addition.term, count);
    CAPTURE(trial);
    REQUIRE(lanes::have_same_bits(sum, looped_sum(addition, count)));
  }
}

TEST_CASE("a repeated sum has the bits of the loop in each lane, whatever its neighbours hold") {
  using Lanes = std::array<double, lanes::width<lanes::Vector>>;
  Dice dice(2);
  for (int trial = 0; trial < 10'000; ++trial) {
    Lanes starts{};
    Lanes terms{};
    for (std::size_t lane = 0; lane < starts.size(); ++lane) {
      const Addition addition = awkward_addition(dice);
      starts[lane] = addition.sum;
      terms[lane] = addition.term;
    }
    const int count = dice.whole(0, 400);
    const auto sums = std::bit_cast<Lanes>(lanes::repeated_sum(
        std::bit_cast<lanes::Vector>(starts), std::bit_cast<lanes::Vector>(terms), count));
    CAPTURE(trial);
    for (std::size_t lane = 0; lane < sums.size(); ++lane) {
      REQUIRE(lanes::have_same_bits(sums[lane], looped_sum({starts[lane], terms[lane]}, count)));
    }
  }
}

}  // namespace
}  // namespace simrun::test
