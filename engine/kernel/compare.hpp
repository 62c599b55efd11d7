// A comparison that only the kernels need.
#pragma once

#include <array>
#include <cstdint>

#include "engine/kernel/real.hpp"

namespace simrun::lanes {

/// Unlike ==, this tells 0 from -0.
template <class Real>
bool have_same_bits(const Real& a, const Real& b) {
  using Bits = std::array<std::uint64_t, width<Real>>;
  return __builtin_bit_cast(Bits, a) == __builtin_bit_cast(Bits, b);
}

}  // namespace simrun::lanes
