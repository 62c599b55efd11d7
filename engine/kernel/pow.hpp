// Powers in lanes, with the bits of math::pow.
#pragma once

#include "engine/core/pow_memo.hpp"
#include "engine/kernel/real.hpp"

namespace simrun::lanes {

// SLEEF's functions are named by their symbols, so that a user's model needs no header of SLEEF's.
#if defined(__AVX512F__)
Vector wide_pow(Vector base, Vector exponent) asm("Sleef_cinz_powd8_u10avx512fnofma");
#elif defined(__AVX2__)
Vector wide_pow(Vector base, Vector exponent) asm("Sleef_cinz_powd4_u10avx");
#endif

/// Works out the power in every lane, and keeps it in the memo.
template <class Real>
[[gnu::noinline, gnu::flatten]] static Real pow_anew(Real base, Real exponent, PowMemo& memo) {
  Real power{};
#if defined(__AVX2__)
  power = wide_pow(base, exponent);
#else
  for (std::size_t i = 0; i < width<Real>; ++i) power[i] = memo.pow(base[i], exponent[i]);
#endif
  for (std::size_t i = 0; i < width<Real>; ++i) {
    memo.place_of(base[i], exponent[i]) = {base[i], exponent[i], power[i]};
  }
  return power;
}

/// The preconditions are those of PowMemo.
template <class Real>
Real pow(Real base, Real exponent, PowMemo& memo) {
  if constexpr (width<Real> == 1) {
    return memo.pow(base, exponent);
  } else {
    // The cases of a sweep often share their speed and their exponent.
    if (!differ(base, all<Real>(base[0])) && !differ(exponent, all<Real>(exponent[0]))) {
      return all<Real>(memo.pow(base[0], exponent[0]));
    }
    Real power{};
#pragma GCC unroll 8
    for (std::size_t i = 0; i < width<Real>; ++i) {
      const PowMemo::Entry& entry = memo.place_of(base[i], exponent[i]);
      if (!entry.is_for(base[i], exponent[i])) return pow_anew(base, exponent, memo);
      power[i] = entry.power;
    }
    return power;
  }
}

}  // namespace simrun::lanes
