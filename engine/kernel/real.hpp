// The number types that plants are written over: `double`, and the widest vector of doubles that
// this file is being compiled for. Each operation gives in a lane the bits that it gives alone.
// Arithmetic, comparisons and `condition ? a : b` work on both as they are.
#pragma once

#if defined(__AVX2__)
#include <immintrin.h>
#elif defined(__SSE2__)
#include <emmintrin.h>  // This header is far quicker to compile.
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <type_traits>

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

/// Gives a + b. Some processors add and compare on the same two units, and leave their multipliers
/// idle. There this runs on a multiplier, which takes longer, so it suits sums that nothing awaits.
template <class Real>
Real add_aside(Real a, Real b) {
  return a + b;
}

/// Turns the result of a comparison into a bit for each lane.
inline unsigned bits_of(bool holds) { return holds ? 1 : 0; }

// NOLINTBEGIN(portability-simd-intrinsics)
#if defined(__AVX512F__)
using Vector = double __attribute__((vector_size(64)));
inline Vector min(Vector a, Vector b) { return _mm512_maskz_min_pd(0xff, a, b); }
inline Vector max(Vector a, Vector b) { return _mm512_maskz_max_pd(0xff, a, b); }
inline Vector sqrt(Vector a) { return _mm512_maskz_sqrt_pd(0xff, a); }
inline Vector add_aside(Vector a, Vector b) { return _mm512_fmadd_pd(a, _mm512_set1_pd(1), b); }
inline unsigned less_bits(Vector a, Vector b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
inline unsigned differing_bits(Vector a, Vector b) { return _mm512_cmp_pd_mask(a, b, _CMP_NEQ_OQ); }
inline bool have_same_bits(Vector a, Vector b) {
  return _mm512_cmpneq_epi64_mask(_mm512_castpd_si512(a), _mm512_castpd_si512(b)) == 0;
}
#elif defined(__AVX2__)
using Vector = double __attribute__((vector_size(32)));
inline Vector min(Vector a, Vector b) { return _mm256_min_pd(a, b); }
inline Vector max(Vector a, Vector b) { return _mm256_max_pd(a, b); }
inline Vector sqrt(Vector a) { return _mm256_sqrt_pd(a); }
inline unsigned bits_of(decltype(Vector{} < 0) holds) { return _mm256_movemask_pd(Vector(holds)); }
#elif defined(__SSE2__)
using Vector = double __attribute__((vector_size(16)));
inline Vector min(Vector a, Vector b) { return _mm_min_pd(a, b); }
inline Vector max(Vector a, Vector b) { return _mm_max_pd(a, b); }
inline Vector sqrt(Vector a) { return _mm_sqrt_pd(a); }
inline unsigned bits_of(decltype(Vector{} < 0) holds) { return _mm_movemask_pd(Vector(holds)); }
#elif defined(__aarch64__)
// ARM's own minimum and maximum treat NaN and signed zeros differently, so they are not used.
using Vector = double __attribute__((vector_size(16)));
inline Vector sqrt(Vector a) { return vsqrtq_f64(a); }
inline unsigned bits_of(decltype(Vector{} < 0) holds) {
  return static_cast<unsigned>((holds[0] & 1) | (holds[1] & 2));
}
#else
using Vector = double;
#endif

/// A quick test of many bounds at once. It misses no breach, but it may also raise a false alarm
/// where a value is not finite, or where -0 is compared with 0.
template <class Real>
class Breaches {
 public:
  void add_if_less(Real a, Real b) { found_ |= a < b; }
  [[nodiscard]] bool any() const { return bits_of(found_) != 0; }

 private:
  decltype(Real{} < Real{}) found_{};
};

#if defined(__AVX512F__)
// Comparing into a mask register is slow, so this collects the signs of differences.
template <>
class Breaches<Vector> {
 public:
  void add_if_less(Vector a, Vector b) {
    found_ |= _mm512_castpd_si512(_mm512_fnmadd_pd(b, _mm512_set1_pd(1), a));
  }
  [[nodiscard]] bool any() const { return _mm512_movepi64_mask(found_) != 0; }

 private:
  __m512i found_{};
};
#endif
// NOLINTEND(portability-simd-intrinsics)

template <class Real>
inline constexpr std::size_t width = sizeof(Real) / sizeof(double);

/// A whole number with the size of a double, in each lane.
template <class Real>
using Bits = std::conditional_t<width<Real> == 1, std::int64_t, decltype(Real{} < Real{})>;

/// Returns a Real with `value` in every lane.
template <class Real>
Real all(double value) {
  return value - Real{};
}

/// Keeps the compiler from putting off the work on `value` until it is needed.
template <class Real>
void start_now([[maybe_unused]] Real& value) {
#ifdef __SSE2__
  asm volatile("" : "+v"(value));
#endif
}

/// Adds `term` to a running total.
template <class Real>
void accumulate(Real& total, Real term) {
  total = add_aside(total, term);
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

/// A bit for each lane in which a < b.
template <class Real>
unsigned less_bits(Real a, Real b) {
  return bits_of(a < b);
}

/// A bit for each lane in which a < b or a > b.
template <class Real>
unsigned differing_bits(Real a, Real b) {
  return less_bits(a, b) | less_bits(b, a);
}

/// Whether a < b or a > b in any lane.
template <class Real>
bool differ(Real a, Real b) {
  return differing_bits(a, b) != 0;
}

/// Unlike ==, this tells 0 from -0.
template <class Real>
bool have_same_bits(Real a, Real b) {
  return bits_of(std::bit_cast<Bits<Real>>(a) != std::bit_cast<Bits<Real>>(b)) == 0;
}

}  // namespace simrun::lanes
