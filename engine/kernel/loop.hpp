// The inner loop. It is built once for `double` and once for each vector target.
//
// `Steps` names a `Plant<Real>`, counts its `signals` and its `state_end`, and gives the parts of a
// step:
//   load<Regime>(plant, memo)      works out what follows from the commands alone;
//   integrate<Regime>(run, parts)  moves the state on by one tick, in stages that it hands to `run`
//                                  and that pass values on in a `Scratch<Real>`;
//   derive(plant)                  works out signals and peaks, which the next step does not read.
//
// `Steps` also says when a cheaper regime will do. No regime may change a bit of the result,
// because a lane's neighbours decide which is taken. If `Steps::can_be_steady`, it has:
//   is_steady(plant)             a second `load` would change nothing, and each peak is reached in
//                                the first or the last step;
//   is_straight(plant)           after `load`, the vehicle does not turn;
//   move_at_once(plant, ticks)   makes the movement of that many straight steps;
//   is_monotonic(regime, value)  that value only rises or only falls.
// Otherwise it has:
//   is_cruising(plant)           the Cruising regime will do until a model acts;
//   active_parts(plant)          the optional parts that have an effect until a model acts.
#pragma once

#include <algorithm>
#include <cstring>

#include "engine/kernel/job.hpp"
#include "engine/kernel/real.hpp"

namespace simrun::lanes {

enum class Regime : std::uint8_t {
  Varying,           ///< Anything may change at any step.
  Cruising,          ///< The speed may change, but not the heading, the slope or the air.
  Steady,            ///< Speed and turn rate stay as they are.
  Straight,          ///< The motion is steady, and the vehicle does not turn.
  StraightDeferred,  ///< As Straight, but the movement is left to `move_at_once`.
};

/// A bit for each of a plant's optional parts.
using PartSet = std::uint32_t;

template <class Steps, class Real, std::size_t Groups, class Bounds, bool Records = false>
class Loop {
 public:
  static constexpr Kernel<Bounds> kernel() { return {&advance, width<Real>, Groups}; }

 private:
  using Plant = typename Steps::template Plant<Real>;
  using Work = Job<Bounds>;
  static_assert(Groups * width<Real> <= max_lanes);

  // The bands are checked after this many steps, so no more than these can be taken in vain.
  static constexpr Tick unwatched_ticks = 1024;

  // This is flattened, so that no function that other targets share is emitted with wider
  // instructions.
  [[gnu::flatten]] static Tick advance(Work& job, Tick ticks) {
    auto* plants = static_cast<Plant*>(job.plants);
    Tick done = 0;
    if constexpr (Steps::can_be_steady) {
      done = advance_by_regime(plants, job, ticks);
    } else {
      PartSet parts = 0;
      each_group([&](std::size_t g) { parts |= Steps::active_parts(plants[g]); });
      done = in_all_groups([&](std::size_t g) { return Steps::is_cruising(plants[g]); })
                 ? step<Regime::Cruising>(plants, job, ticks, parts)
                 : step<Regime::Varying>(plants, job, ticks, parts);
    }
    each_group([&](std::size_t g) { job.broken |= non_finite(plants[g]) << (g * width<Real>); });
    return done;
  }

  static Tick advance_by_regime(Plant* plants, Work& job, Tick ticks) {
    if (!in_all_groups([&](std::size_t g) { return Steps::is_steady(plants[g]); })) {
      return step<Regime::Varying>(plants, job, ticks);
    }
    each_group([&](std::size_t g) { Steps::template load<Regime::Steady>(plants[g], *job.memo); });
    return in_all_groups([&](std::size_t g) { return Steps::is_straight(plants[g]); })
               ? advance_steadily<Regime::Straight>(plants, job, ticks)
               : advance_steadily<Regime::Steady>(plants, job, ticks);
  }

  // A monotonic value that is in its band before and after a stretch was in it all the time. If it
  // is not, the stretch is taken again step by step.
  template <Regime R>
  static Tick advance_steadily(Plant* plants, Work& job, Tick ticks) {
    if (!are_monotonic(R, job.bands) || !are_monotonic(R, job.extremes)) {
      return step<R>(plants, job, ticks);
    }
    Tick done = step<R>(plants, job, 1);
    while (done < ticks && job.tripped == 0) {
      const Tick length = std::min(ticks - done, unwatched_ticks);
      Real before[Groups][Steps::state_end];
      if (!job.bands.empty()) {
        each_group([&](std::size_t g) { std::memcpy(before[g], &plants[g], sizeof before[g]); });
      }
      step_unwatched<R>(plants, job.rows, length);
      if (outside_bands(plants, job) != 0) {
        each_group([&](std::size_t g) { std::memcpy(&plants[g], before[g], sizeof before[g]); });
        return done + step<R>(plants, job, length);
      }
      widen_extremes(plants, job);
      if constexpr (Records) job.rows += length;
      done += length;
    }
    return done;
  }

  // Nothing here reads the plants through memory, so they stay in registers.
  template <Regime R>
  [[gnu::flatten, gnu::noinline]] static void step_unwatched(Plant* __restrict plants,
                                                             double* __restrict rows, Tick ticks) {
    constexpr bool moves_at_once = R == Regime::Straight && !Records;
    if constexpr (moves_at_once) {
      each_group([&](std::size_t g) { Steps::move_at_once(plants[g], ticks); });
    }
    do {
      integrate<moves_at_once ? Regime::StraightDeferred : R>(plants, 0);
      if constexpr (Records) {
        Steps::derive(*plants);
        record(*plants, rows++);
      }
    } while (--ticks > 0);
    each_group([&](std::size_t g) { Steps::derive(plants[g]); });
  }

  template <Regime R>
  [[gnu::flatten, gnu::noinline]] static Tick step(Plant* __restrict plants, Work& shared_job,
                                                   Tick ticks, PartSet parts = 0) {
    const Work job = shared_job;
    LaneSet tripped = 0;
    Tick done = 0;
    do {
      keep_in_memory(plants);
      if constexpr (R == Regime::Varying || R == Regime::Cruising) {
        each_group([&](std::size_t g) { Steps::template load<R>(plants[g], *job.memo); });
      }
      integrate<R>(plants, parts);
      each_group([&](std::size_t g) { Steps::derive(plants[g]); });
      if constexpr (Records) record(*plants, job.rows + done);
      widen_extremes(plants, job);
      tripped = outside_bands(plants, job);
    } while (++done < ticks && tripped == 0);
    if constexpr (Records) shared_job.rows += done;
    shared_job.tripped = tripped;
    return done;
  }

  // Each stage runs for all groups before the next begins, because the processor overlaps only
  // instructions that are near each other.
  template <Regime R>
  static void integrate(Plant* plants, PartSet parts) {
    typename Steps::template Scratch<Real> scratch[Groups];
    const auto run = [&](auto stage) {
      each_group([&](std::size_t g) { stage(plants[g], scratch[g]); });
      keep_in_memory(plants);
    };
    Steps::template integrate<R, Real>(run, parts);
  }

  // Plants that cannot fit in the registers are best read where they lie. Left to itself, the
  // compiler keeps a second copy on the stack, and the two overflow the first-level cache.
  static void keep_in_memory(Plant* plants) {
    if constexpr (!Steps::fits_in_registers) asm volatile("" : : "r"(plants) : "memory");
  }

  static void record(const Plant& plant, double* row) {
#pragma GCC unroll 64
    for (std::size_t v = 0; v < Steps::signals; ++v) row[v * row_stride] = value_of(plant, v);
  }

  static void widen_extremes(const Plant* plants, const Work& job) {
    for (Bounds& seen : job.extremes) {
      each_group([&, value = seen.value](std::size_t g) {
        const Real now = value_of(plants[g], value);
        group_of(seen.low, g) = min(now, group_of(seen.low, g));
        group_of(seen.high, g) = max(now, group_of(seen.high, g));
      });
    }
  }

  static LaneSet outside_bands(const Plant* plants, const Work& job) {
    LaneSet outside = 0;
    for (const Bounds& band : job.bands) {
      each_group([&](std::size_t g) {
        const Real now = value_of(plants[g], band.value);
        outside |= outside_bits(now, group_of(band.low, g), group_of(band.high, g))
                   << (g * width<Real>);
      });
    }
    return outside;
  }

  static LaneSet non_finite(const Plant& plant) {
    Real zero_unless_broken{};
#pragma GCC unroll 64
    for (std::size_t v = 0; v < Steps::signals; ++v) zero_unless_broken += value_of(plant, v) * 0.0;
    return differing_bits(zero_unless_broken == 0.0 ? Real{} : all<Real>(1), Real{});
  }

  static bool are_monotonic(Regime regime, std::span<const Bounds> watched) {
    bool all_are = true;
    for (const Bounds& bounds : watched) all_are &= Steps::is_monotonic(regime, bounds.value);
    return all_are;
  }

  static void each_group(auto visit) {
#pragma GCC unroll 8
    for (std::size_t group = 0; group < Groups; ++group) visit(group);
  }

  static bool in_all_groups(auto holds) {
    bool in_all = true;
    each_group([&](std::size_t group) { in_all = in_all && holds(group); });
    return in_all;
  }

  static const Real& value_of(const Plant& plant, std::size_t value) {
    return reinterpret_cast<const Real*>(&plant)[value];
  }

  // Returns one group's part of a bound, which is a single number or one for each lane.
  template <class Bound>
  static decltype(auto) group_of(Bound& bound, std::size_t group) {
    using Share = std::conditional_t<std::is_const_v<Bound>, const Real, Real>;
    return reinterpret_cast<Share*>(&bound)[group];
  }
};

}  // namespace simrun::lanes
