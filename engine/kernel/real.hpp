// The number types that plants are written over: `double`, and the widest vector of doubles that
// this file is being compiled for. Each operation gives in a lane the bits that it gives alone.
// Arithmetic, comparisons and `condition ? a : b` work on both as they are.
#pragma once

#if defined(__AVX2__)
#include <immintrin.h>
#elif defined(__SSE2__)
#include <emmintrin.h>  // This header is far quicker to compile.
#endif

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "engine/core/pow_memo.hpp"

namespace simrun::lanes {

// The x86 instructions for these two are defined in the same way, NaN and signed zeros included.
template <class Real>
Real min(Real a, Real b) {
  return a < b ? a : b;
}
template <class Real>
Real max(Real a, Real b) {
  return a > b ? a : b;
}

inline double sqrt(double a) { return std::sqrt(a); }

/// A bit for each lane in which a < b or a > b.
inline unsigned differing_bits(double a, double b) { return a < b || a > b ? 1 : 0; }
/// A bit for each lane in which a < low or a > high.
inline unsigned outside_bits(double a, double low, double high) { return a < low || a > high; }

// NOLINTBEGIN(portability-simd-intrinsics)
#if defined(__AVX512F__)
using Vector = double __attribute__((vector_size(64)));
inline Vector min(Vector a, Vector b) { return _mm512_maskz_min_pd(0xff, a, b); }
inline Vector max(Vector a, Vector b) { return _mm512_maskz_max_pd(0xff, a, b); }
inline Vector sqrt(Vector a) { return _mm512_maskz_sqrt_pd(0xff, a); }
inline unsigned differing_bits(Vector a, Vector b) { return _mm512_cmp_pd_mask(a, b, _CMP_NEQ_OQ); }
inline unsigned outside_bits(Vector a, Vector low, Vector high) {
  return _mm512_cmp_pd_mask(a, low, _CMP_LT_OQ) | _mm512_cmp_pd_mask(a, high, _CMP_GT_OQ);
}
#elif defined(__AVX2__)
using Vector = double __attribute__((vector_size(32)));
inline Vector min(Vector a, Vector b) { return _mm256_min_pd(a, b); }
inline Vector max(Vector a, Vector b) { return _mm256_max_pd(a, b); }
inline Vector sqrt(Vector a) { return _mm256_sqrt_pd(a); }
inline unsigned differing_bits(Vector a, Vector b) {
  return _mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_NEQ_OQ));
}
inline unsigned outside_bits(Vector a, Vector low, Vector high) {
  return _mm256_movemask_pd(
      _mm256_or_pd(_mm256_cmp_pd(a, low, _CMP_LT_OQ), _mm256_cmp_pd(a, high, _CMP_GT_OQ)));
}
#elif defined(__SSE2__)
using Vector = double __attribute__((vector_size(16)));
inline Vector min(Vector a, Vector b) { return _mm_min_pd(a, b); }
inline Vector max(Vector a, Vector b) { return _mm_max_pd(a, b); }
inline Vector sqrt(Vector a) { return _mm_sqrt_pd(a); }
inline unsigned differing_bits(Vector a, Vector b) {
  return _mm_movemask_pd(_mm_or_pd(_mm_cmplt_pd(a, b), _mm_cmpgt_pd(a, b)));
}
inline unsigned outside_bits(Vector a, Vector low, Vector high) {
  return _mm_movemask_pd(_mm_or_pd(_mm_cmplt_pd(a, low), _mm_cmpgt_pd(a, high)));
}
#else
using Vector = double;
#endif
// NOLINTEND(portability-simd-intrinsics)

template <class Real>
inline constexpr std::size_t width = sizeof(Real) / sizeof(double);

/// Returns a Real with `value` in every lane.
template <class Real>
Real all(double value) {
  return value - Real{};
}

template <class Real>
Real abs(Real a) {
  return max(-a, a);
}

template <class Real>
Real clamp(Real a, Real low, Real high) {
  return min(max(a, low), high);
}

/// Rounds to the nearest whole number, and halves to the even one. Precondition: |a| < 2^51.
template <class Real>
Real round(Real a) {
  constexpr double no_room_for_fractions = 0x1.8p52;
  return (a + no_room_for_fractions) - no_room_for_fractions;
}

/// Whether a < b or a > b in any lane.
template <class Real>
bool differ(Real a, Real b) {
  return differing_bits(a, b) != 0;
}

/// Unlike ==, this tells 0 from -0.
template <class Real>
bool have_same_bits(const Real& a, const Real& b) {
  using Bits = std::array<std::uint64_t, width<Real>>;
  return __builtin_bit_cast(Bits, a) == __builtin_bit_cast(Bits, b);
}

/// See PowMemo::pow.
template <class Real>
Real pow(Real base, Real exponent, PowMemo& memo) {
  auto* bases = reinterpret_cast<double*>(&base);
  const auto* exponents = reinterpret_cast<const double*>(&exponent);
  // The cases of a sweep often share their speed and their exponent.
  if (!differ(base, all<Real>(*bases)) && !differ(exponent, all<Real>(*exponents))) {
    return all<Real>(memo.pow(*bases, *exponents));
  }
  memo.pow(bases, exponents, width<Real>);
  return base;
}

}  // namespace simrun::lanes
