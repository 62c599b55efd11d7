// Steps steady plants without looking at each step. A value that only rises or only falls, and is
// in its band before and after a stretch, was in it all the time.
//
// For this, `Steps` gives:
//   is_monotonic(value, turns)   whether that value only rises or only falls while it is steady;
//   move(plant), turn(plant)     one step of the position, and one of the heading;
//   move(plant, ticks)           that many steps of the position at once, without turning;
//   integrate(plant)             one step of the rest of the state;
//   derive(plant)                works out signals and peaks, which the next step does not read.
// Each peak must be reached in the first or the last step.
#pragma once

#include <algorithm>
#include <cstring>

#include "engine/kernel/groups.hpp"

namespace simrun::lanes {

template <class Steps, class Real, std::size_t Count, class Bounds, bool Records>
class SteadyStretch {
  using All = Groups<Steps, Real, Count>;
  using Plant = typename All::Plant;

 public:
  /// Does what `step_watched(ticks)` does, which looks at the bands after each step.
  static Tick advance(Plant* plants, Job<Bounds>& job, Tick ticks, bool turns, auto step_watched) {
    if (!are_monotonic(job.bands, turns) || !are_monotonic(job.extremes, turns)) {
      return step_watched(ticks);
    }
    Tick done = step_watched(1);
    while (done < ticks && job.tripped == 0) {
      const Tick length = std::min(ticks - done, unwatched_ticks);
      Real before[Count][Steps::state_end];
      if (!job.bands.empty()) {
        All::each([&](std::size_t g) { std::memcpy(before[g], &plants[g], sizeof before[g]); });
      }
      (turns ? step_unwatched<true> : step_unwatched<false>)(plants, job.rows, length);
      if (All::outside(job.bands, plants) != 0) {
        All::each([&](std::size_t g) { std::memcpy(&plants[g], before[g], sizeof before[g]); });
        return done + step_watched(length);
      }
      All::widen(job.extremes, plants);
      if constexpr (Records) job.rows += length;
      done += length;
    }
    return done;
  }

 private:
  // The bands are checked after this many steps, so no more than these can be taken in vain.
  static constexpr Tick unwatched_ticks = 1024;

  // Nothing here reads the plants through memory, so they stay in registers.
  template <bool Turns>
  [[gnu::flatten, gnu::noinline]] static void step_unwatched(Plant* __restrict plants,
                                                             double* __restrict rows, Tick ticks) {
    constexpr bool moves_at_once = !Turns && !Records;
    if constexpr (moves_at_once) {
      All::each([&](std::size_t g) { Steps::move(plants[g], ticks); });
    }
    do {
      All::each([&](std::size_t g) {
        if constexpr (!moves_at_once) Steps::move(plants[g]);
        if constexpr (Turns) Steps::turn(plants[g]);
        Steps::integrate(plants[g]);
      });
      if constexpr (Records) {
        Steps::derive(*plants);
        All::record(*plants, rows++);
      }
    } while (--ticks > 0);
    All::each([&](std::size_t g) { Steps::derive(plants[g]); });
  }

  static bool are_monotonic(std::span<const Bounds> watches, bool turns) {
    bool all_are = true;
    for (const Bounds& bounds : watches) all_are &= Steps::is_monotonic(bounds.value, turns);
    return all_are;
  }
};

}  // namespace simrun::lanes
