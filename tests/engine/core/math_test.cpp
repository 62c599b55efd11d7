// Whichever form of a function this CPU is given, it must have the bits of SLEEF's plain C form.
#include "engine/core/math.hpp"

#include <doctest/doctest.h>
#include <sleef.h>

#include <bit>
#include <cmath>

#include "tests/support/dice.hpp"

namespace simrun::test {
namespace {

/// Everyday numbers, those at which SLEEF changes its method, and any bits at all.
double any_argument(Dice& dice) {
  constexpr std::array special{0.0, 1.0, 2.0, 0.5, 15.0, 1e14, math::pi, 5e-324, infinity, unset};
  const double sign = dice.one_in(2) ? 1 : -1;
  switch (dice.whole(0, 3)) {
    case 0:
      return sign * special[dice.whole(0, special.size() - 1)];
    case 1:
      return sign * std::ldexp(dice.real(1, 2), dice.whole(-60, 60));
    case 2:
      return std::bit_cast<double>(dice.bits());
    default:
      return dice.real(-20, 20);
  }
}

bool is_plain_sin_cos(const math::SinCos& found, double angle_rad) {
  if (angle_rad == 0) return same(found.sin, 0) && same(found.cos, 1);
  const auto plain = Sleef_cinz_sincosd1_u10purec(angle_rad);
  return same(found.sin, plain.x) && same(found.cos, plain.y);
}

TEST_CASE("sines, powers and exponentials have the bits of the plain C functions") {
  Dice dice(1);
  for (int draw = 0; draw < 50'000; ++draw) {
    const double x = any_argument(dice);
    const double y = any_argument(dice);
    const auto [of_x, of_y] = math::sin_cos(x, y);
    const bool agree = is_plain_sin_cos(math::sin_cos(x), x) && is_plain_sin_cos(of_x, x) &&
                       is_plain_sin_cos(math::sin_cos(y), y) && is_plain_sin_cos(of_y, y) &&
                       same(math::pow(x, y), Sleef_cinz_powd1_u10purec(x, y)) &&
                       same(math::exp(x), Sleef_cinz_expd1_u10purec(x));
    REQUIRE_MESSAGE(agree, text(x), ", ", text(y));
  }
}

}  // namespace
}  // namespace simrun::test
