// The inner loop. It is built once for `double` and once for each vector target.
//
// `Steps` names a `Plant<Real>`, its counts of `values` and `signals`, and the parts of a step:
//   load<Regime>(plant, memo) works out what follows from the commands alone;
//   integrate<Regime>(run)    moves the state on by one tick, in stages that it gives to `run`,
//                             which pass values on in a `Scratch<Real>`;
//   derive(plant)             works out signals and peaks, which the next step does not read.
// If it `has_shortcuts`, it tells when they hold. None may change a bit, since a lane's neighbours
// decide whether they are taken:
//   is_steady(plant)             a second `load` would change nothing, and each peak is reached in
//                                the first or the last step;
//   is_plain(plant)              after `load`: the cheaper integrate<Plain> would do;
//   glide(plant, ticks)          does at once what integrate<Gliding> leaves out of as many plain
//                                steps;
//   is_monotonic(regime, value)  that value only rises or only falls.
// Otherwise it has just one, under the same rule:
//   is_cruising(plant)           the cheaper load and integrate<Cruising> do until a model acts.
#pragma once

#include <cstring>

#include "engine/kernel/compare.hpp"
#include "engine/kernel/job.hpp"

namespace simrun::lanes {

enum class Regime : std::uint8_t { Varying, Cruising, Steady, Plain, Gliding };

template <class Steps, class Real, std::size_t Groups, bool Records>
class Loop {
 public:
  static constexpr Kernel kernel() { return {&advance, width<Real>, Groups}; }

 private:
  using Plant = typename Steps::template Plant<Real>;
  static_assert(Groups * width<Real> <= max_lanes);

  // Steps between two looks at the bands, and so the most that can be taken in vain.
  static constexpr Tick leap_ticks = 1024;

  // Flattened, so that no function that other targets share is emitted with wider instructions.
  [[gnu::flatten]] static Tick advance(Job& job, Tick ticks) {
    auto* plants = static_cast<Plant*>(job.plants);
    Tick done = 0;
    if constexpr (Steps::has_shortcuts) {
      done = advance_by_regime(plants, job, ticks);
    } else if (in_all_groups([&](std::size_t g) { return Steps::is_cruising(plants[g]); })) {
      done = step<Regime::Cruising>(plants, job, ticks);
    } else {
      done = step<Regime::Varying>(plants, job, ticks);
    }
    each_group([&](std::size_t g) { job.broken |= non_finite(plants[g]) << (g * width<Real>); });
    return done;
  }

  static Tick advance_by_regime(Plant* plants, Job& job, Tick ticks) {
    if (!in_all_groups([&](std::size_t g) { return Steps::is_steady(plants[g]); })) {
      return step<Regime::Varying>(plants, job, ticks);
    }
    each_group([&](std::size_t g) { Steps::template load<Regime::Steady>(plants[g], *job.memo); });
    return in_all_groups([&](std::size_t g) { return Steps::is_plain(plants[g]); })
               ? advance_steadily<Regime::Plain>(plants, job, ticks)
               : advance_steadily<Regime::Steady>(plants, job, ticks);
  }

  // A monotonic value needs watching only at the ends of a leap.
  template <Regime R>
  static Tick advance_steadily(Plant* plants, Job& job, Tick ticks) {
    if (!are_monotonic(R, job.bands) || !are_monotonic(R, job.extremes)) {
      return step<R>(plants, job, ticks);
    }
    Tick done = step<R>(plants, job, 1);
    while (done < ticks && job.tripped == 0) {
      const Tick length = std::min(ticks - done, leap_ticks);
      Real before[Groups][Steps::values];
      if (!job.bands.empty()) {
        each_group([&](std::size_t g) { std::memcpy(before[g], &plants[g], sizeof before[g]); });
      }
      leap<R>(plants, job.rows, length);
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
  [[gnu::flatten, gnu::noinline]] static void leap(Plant* __restrict plants,
                                                   double* __restrict rows, Tick ticks) {
    constexpr bool glides = R == Regime::Plain && !Records;
    if constexpr (glides) each_group([&](std::size_t g) { Steps::glide(plants[g], ticks); });
    do {
      integrate<glides ? Regime::Gliding : R>(plants);
      if constexpr (Records) {
        Steps::derive(*plants);
        record(*plants, rows++);
      }
    } while (--ticks > 0);
    each_group([&](std::size_t g) { Steps::derive(plants[g]); });
  }

  template <Regime R>
  [[gnu::flatten, gnu::noinline]] static Tick step(Plant* __restrict plants, Job& shared_job,
                                                   Tick ticks) {
    const Job job = shared_job;
    LaneSet tripped = 0;
    Tick done = 0;
    do {
      keep_in_memory(plants);
      if constexpr (R == Regime::Varying || R == Regime::Cruising) {
        each_group([&](std::size_t g) { Steps::template load<R>(plants[g], *job.memo); });
      }
      integrate<R>(plants);
      each_group([&](std::size_t g) { Steps::derive(plants[g]); });
      if constexpr (Records) record(*plants, job.rows + done);
      widen_extremes(plants, job);
      tripped = outside_bands(plants, job);
    } while (++done < ticks && tripped == 0);
    if constexpr (Records) shared_job.rows += done;
    shared_job.tripped = tripped;
    return done;
  }

  // Stage by stage for all groups: the processor overlaps only instructions that are near each
  // other.
  template <Regime R>
  static void integrate(Plant* plants) {
    typename Steps::template Scratch<Real> scratch[Groups];
    Steps::template integrate<R, Real>([&](auto stage) {
      each_group([&](std::size_t g) { stage(plants[g], scratch[g]); });
      keep_in_memory(plants);
    });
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

  static void widen_extremes(const Plant* plants, const Job& job) {
    for (Bounds* seen : job.extremes) {
      each_group([&, value = seen->value](std::size_t g) {
        const Real now = value_of(plants[g], value);
        group_of(seen->low, g) = min(now, group_of(seen->low, g));
        group_of(seen->high, g) = max(now, group_of(seen->high, g));
      });
    }
  }

  static LaneSet outside_bands(const Plant* plants, const Job& job) {
    LaneSet outside = 0;
    for (Bounds* band : job.bands) {
      each_group([&](std::size_t g) {
        const Real now = value_of(plants[g], band->value);
        const Real nearest = clamp(now, group_of(band->low, g), group_of(band->high, g));
        outside |= differing_bits(now, nearest) << (g * width<Real>);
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

  static bool are_monotonic(Regime regime, std::span<Bounds* const> watched) {
    bool all_are = true;
    for (const Bounds* bounds : watched) all_are &= Steps::is_monotonic(regime, bounds->value);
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

  static Real& group_of(std::array<double, max_lanes>& bounds, std::size_t group) {
    return reinterpret_cast<Real*>(bounds.data())[group];
  }
};

}  // namespace simrun::lanes
