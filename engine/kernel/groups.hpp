// A group is one Real's worth of cases, and has one plant. A kernel steps several groups side by
// side, to hide the latency of their arithmetic. This file has what it does with their values.
#pragma once

#include <cstring>
#include <type_traits>

#include "engine/kernel/job.hpp"
#include "engine/kernel/real.hpp"

namespace simrun::lanes {

template <class Steps, class Real, std::size_t Count>
struct Groups {
  using Plant = typename Steps::template Plant<Real>;
  static_assert(Count * width<Real> <= max_lanes);

  static void each(auto visit) {
#pragma GCC unroll 8
    for (std::size_t group = 0; group < Count; ++group) visit(group);
  }

  /// Whether any of these lanes is in that group.
  static bool has_any(LaneSet lanes, std::size_t group) {
    return (lanes >> (group * width<Real>)&((1U << width<Real>)-1)) != 0;
  }

  static void copy_state(const double* __restrict lane, double* __restrict plant) {
#pragma GCC unroll 128
    for (std::size_t v = 0; v < Steps::state_end; ++v) {
      // As whole numbers they pass through the processor's quicker load units.
      std::uint64_t bits = 0;
      std::memcpy(&bits, &lane[v * width<Real>], sizeof bits);
      asm("" : "+r"(bits));
      std::memcpy(&plant[v], &bits, sizeof bits);
    }
  }

  static void record(const Plant& plant, double* row) {
#pragma GCC unroll 64
    for (std::size_t v = 0; v < Steps::signals; ++v) row[v * row_stride] = value_of(plant, v);
  }

  template <class Bounds>
  static void widen(std::span<Bounds> extremes, const Plant* plants) {
    for (Bounds& seen : extremes) {
      each([&, value = seen.value](std::size_t g) {
        const Real now = value_of(plants[g], value);
        share_of(seen.low, g) = min(now, share_of(seen.low, g));
        share_of(seen.high, g) = max(now, share_of(seen.high, g));
      });
    }
  }

  /// The lanes that are outside any of the bands.
  template <class Bounds>
  static LaneSet outside(std::span<const Bounds> bands, const Plant* plants) {
    const auto each_bound = [&](auto visit) {
      for (const Bounds& band : bands) {
        each([&](std::size_t g) {
          const Real now = value_of(plants[g], band.value);
          visit(g, now, share_of(band.low, g));
          visit(g, share_of(band.high, g), now);
        });
      }
    };
    Breaches<Real> breaches;
    each_bound([&](std::size_t /*group*/, Real a, Real b) { breaches.add_if_less(a, b); });
    if (!breaches.any()) [[likely]]
      return 0;
    LaneSet lanes = 0;
    each_bound(
        [&](std::size_t g, Real a, Real b) { lanes |= less_bits(a, b) << (g * width<Real>); });
    return lanes;
  }

  /// The lanes in which a signal is not finite.
  static LaneSet broken(const Plant* plants) {
    Real zero_unless_broken[Count]{};
#pragma GCC unroll 64
    for (std::size_t v = 0; v < Steps::signals; ++v) {
      each([&](std::size_t g) { zero_unless_broken[g] += value_of(plants[g], v) * 0.0; });
    }
    LaneSet lanes = 0;
    each([&](std::size_t g) {
      const Real is_broken = zero_unless_broken[g] == 0.0 ? Real{} : all<Real>(1);
      lanes |= differing_bits(is_broken, Real{}) << (g * width<Real>);
    });
    return lanes;
  }

 private:
  static const Real& value_of(const Plant& plant, std::size_t value) {
    return reinterpret_cast<const Real*>(&plant)[value];
  }

  // Returns one group's part of a bound, which is a single number or one for each lane.
  template <class Bound>
  static decltype(auto) share_of(Bound& bound, std::size_t group) {
    using Share = std::conditional_t<std::is_const_v<Bound>, const Real, Real>;
    return reinterpret_cast<Share*>(&bound)[group];
  }
};

}  // namespace simrun::lanes
