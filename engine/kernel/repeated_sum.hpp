// Adds one number many times, with every rounding that a loop would make, but without the loop.
#pragma once

#include <bit>
#include <cstdint>

#include "engine/kernel/real.hpp"

namespace simrun::lanes {

/// Clears the fraction bits of `a`, which rounds it towards zero to a signed power of two.
template <class Real>
Real binade(Real a) {
  return std::bit_cast<Real>(std::bit_cast<Bits<Real>>(a) & -(std::int64_t{1} << 52U));
}

/// Returns exactly what `count` repeats of `sum += term` give, provided that it is finite.
///
/// Between two powers of two, doubles are evenly spaced, so each addition moves the sum by the same
/// rounded amount. Only the first may differ, since a tie goes to the even neighbour.
template <class Real>
Real repeated_sum(Real sum, Real term, std::int64_t count) {
  constexpr std::int64_t shortest_jump = 16;
  for (std::int64_t jump = count; count > 0; jump = min(jump, count)) {
    if (jump < shortest_jump) {
      for (count -= jump; jump > 0; --jump) sum += term;
      jump = count;
      continue;
    }
    const Real first = sum + term;
    const Real fall = first - (first + term);  // Subtracting this lets a sum of -0 keep its sign.
    const Real last = first - fall * static_cast<double>(jump - 2) + term;
    if (differ(binade(sum), binade(last))) {
      jump /= 2;
    } else {
      sum = last;
      count -= jump;
    }
  }
  return sum;
}

}  // namespace simrun::lanes
