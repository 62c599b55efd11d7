// Comparisons that only the kernels need.
#pragma once

#include <array>
#include <cstdint>

#include "engine/lanes/real.hpp"

namespace simrun::lanes {

/// Unlike ==, this tells 0 from -0.
template <class Real>
bool have_same_bits(const Real& a, const Real& b) {
  using Bits = std::array<std::uint64_t, width<Real>>;
  return __builtin_bit_cast(Bits, a) == __builtin_bit_cast(Bits, b);
}

/// Notes the lanes in which any value that it is shown lies outside its bounds. NaN does not.
template <class Real>
class Outliers {
 public:
  void see(Real a, Real low, Real high) { outside_ |= (a < low) | (a > high); }
  [[nodiscard]] unsigned bits() const {
    return differing_bits(outside_ ? all<Real>(1) : Real{}, Real{});
  }

 private:
  decltype(Real{} < Real{}) outside_{};
};

#if defined(__AVX512F__)
// NOLINTBEGIN(portability-simd-intrinsics)
template <>
class Outliers<Vector> {
 public:
  void see(Vector a, Vector low, Vector high) {
    inside_ &=
        _mm512_mask_cmp_pd_mask(_mm512_cmp_pd_mask(a, low, _CMP_NLT_UQ), a, high, _CMP_NGT_UQ);
  }
  [[nodiscard]] unsigned bits() const { return inside_ ^ 0xffU; }

 private:
  __mmask8 inside_ = 0xff;
};
// NOLINTEND(portability-simd-intrinsics)
#endif

}  // namespace simrun::lanes
