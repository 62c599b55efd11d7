// The inner loop. It is built once for `double` and once for each vector target.
//
// `Steps` names a `Plant<Real>`, counts its `signals` and its `state_end`, and gives:
//   prepare(plant, held, may_hold, memo)  takes in what models have changed, and returns a `Plan`.
//                                         For a steady group it works out what repeats, and keeps
//                                         that in the plant or in a `Held<Real>`;
//   begin(stages)                         works out what the first step expects of the one before;
//   step(stages, memo)                    takes one step, and returns whether the plans still hold;
//   is_deferred(value)                    whether a steady group may leave that value behind;
//   catch_up(plant, held, ticks)          moves those values on by that many steps.
// If it says `is_monotonic_when_steady`, it also gives what steady_stretch.hpp asks for.
#pragma once

#include <algorithm>
#include <utility>

#include "engine/kernel/stages.hpp"
#include "engine/kernel/steady_stretch.hpp"

namespace simrun::lanes {

template <class Steps, class Real, std::size_t Count, class Bounds, bool Records = false>
class Loop {
 public:
  static constexpr Kernel<Bounds> kernel() {
    return {&advance, &All::copy_state, width<Real>, Count, sizeof(Memory)};
  }

 private:
  using All = Groups<Steps, Real, Count>;
  using Plant = typename All::Plant;
  using Held = typename Steps::template Held<Real>;
  using Work = Job<Bounds>;

  // A group keeps its plan from one call to the next, unless a model has edited one of its lanes.
  struct Memory {
    Held held[Count];
    Plan plans[Count];
    bool plans_hold;
  };

  // This is flattened, so that no function that other targets share is emitted with wider
  // instructions.
  [[gnu::flatten]] static Tick advance(Work& job, Tick ticks) {
    auto* plants = static_cast<Plant*>(job.plants);
    Memory own_memory;
    Memory& memory = job.memory != nullptr ? *static_cast<Memory*>(job.memory) : own_memory;
    LaneSet edited = job.memory != nullptr ? job.edited : ~LaneSet{};
    Tick done = 0;
    do {
      done += advance_as_planned(plants, memory, job, ticks - done, std::exchange(edited, 0));
    } while (done < ticks && job.tripped == 0);
    job.broken = All::broken(plants);
    return done;
  }

  static Tick advance_as_planned(Plant* plants, Memory& memory, Work& job, Tick ticks,
                                 LaneSet edited) {
    const bool is_long_enough = ticks >= fewest_held_ticks;
    GroupTraits traits;
    for (std::size_t g = 0; g < Count; ++g) {
      Plan& plan = memory.plans[g];
      const bool is_edited = All::has_any(edited, g);
      if (is_edited || plan.ticks == 0) {
        // A recorded run holds no drive, so it is a reference for the runs that do. Other lanes can
        // keep every stretch short, so a group that no model has edited for a while may hold too.
        const bool may_hold = !Records && (is_long_enough || !is_edited);
        plan = Steps::prepare(plants[g], memory.held[g], may_hold, *job.memo);
        if (!Records && !may_hold) plan.ticks = fewest_held_ticks;
      }
      traits.add(g, plan.traits);
      ticks = std::min(ticks, plan.ticks);
    }
    const Tick done = take_steps(plants, memory, traits, job, ticks);
    for (Plan& plan : memory.plans) plan.ticks = memory.plans_hold ? plan.ticks - done : 0;
    return done;
  }

  static Tick take_steps(Plant* plants, Memory& memory, GroupTraits traits, Work& job, Tick ticks) {
    if (!traits.any_has(steady)) return step<0, steady>(plants, memory, traits, job, ticks);
    if (watches_deferred_value(job.bands) || watches_deferred_value(job.extremes)) {
      All::each([&](std::size_t g) { traits.add(g, watched); });
    }
    Tick done = 0;
    const auto step_steadily = [&](Tick most) {
      return step<steady, 0>(plants, memory, traits, job, most);
    };
    if (!traits.all_have(steady, Count)) {
      done = step<0, 0>(plants, memory, traits, job, ticks);
    } else if constexpr (Steps::is_monotonic_when_steady) {
      done = SteadyStretch<Steps, Real, Count, Bounds, Records>::advance(
          plants, job, ticks, traits.any_has(turning), step_steadily);
    } else {
      done = step_steadily(ticks);
    }
    for (std::size_t g = 0; g < Count; ++g) {
      if (defers(traits.of(g))) Steps::catch_up(plants[g], memory.held[g], done);
    }
    return done;
  }

  // The same source is compiled for groups that are all steady, for none, and for a mixture.
  template <Traits Present, Traits Absent>
  [[gnu::flatten, gnu::noinline]] static Tick step(Plant* __restrict plants,
                                                   Memory& __restrict memory, GroupTraits traits,
                                                   Work& shared_job, Tick ticks) {
    const Work job = shared_job;
    LaneSet tripped = 0;
    Tick done = 0;
    bool plans_hold = true;
    Stages<Steps, Real, Count, Present, Absent> stages(plants, memory.held, traits);
    Steps::template begin<Real>(stages);
    do {
      plans_hold = Steps::template step<Real>(stages, *job.memo);
      if constexpr (Records) All::record(*plants, job.rows + done);
      All::widen(job.extremes, plants);
      tripped = All::outside(job.bands, plants);
    } while (++done < ticks && tripped == 0 && plans_hold);
    memory.plans_hold = plans_hold;
    if constexpr (Records) shared_job.rows += done;
    shared_job.tripped = tripped;
    return done;
  }

  static bool watches_deferred_value(std::span<const Bounds> watches) {
    bool any_does = false;
    for (const Bounds& bounds : watches) any_does |= Steps::is_deferred(bounds.value);
    return any_does;
  }

  // Finding out that a group is steady costs about as much as holding it saves in this many steps.
  static constexpr Tick fewest_held_ticks = 4;
};

}  // namespace simrun::lanes
