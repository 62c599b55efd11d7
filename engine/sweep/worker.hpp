// Runs whole cases in vector lanes. Each lane has its own clock and takes the next case as soon as
// its last one ends; the kernel runs until the scheduler of any lane has something to do.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <deque>
#include <vector>

#include "engine/kernel/lanes.hpp"
#include "engine/simulation/scheduler.hpp"
#include "engine/sweep/block.hpp"
#include "engine/sweep/branches.hpp"
#include "engine/sweep/plan.hpp"

namespace simrun {

/// One for each thread. The arguments must outlive it.
class SweepWorker {
 public:
  SweepWorker(const SweepPlan& plan, const BlockLayout& layout, Target target);

  /// Fills in the block. Gives up, and returns false, soon after `stop` is set.
  bool run(Block& block, const std::atomic<bool>& stop);

  /// How many cases have gone on from a state that they shared with others.
  [[nodiscard]] std::size_t branched_cases() const { return branched_cases_; }

 private:
  // The case that one lane is running.
  struct LaneCase {
    explicit LaneCase(const Simulator& simulator) : scheduler(simulator) {}

    CaseScenario made;
    std::size_t index = 0;
    Tick settled_at = 0;  // The lanes' clock when its scheduler last ran.
    Scheduler scheduler;
  };

  // The earliest tick at which any lane is due, and the lanes that are due then.
  struct Due {
    void include(std::size_t lane, Tick due) {
      lanes = (due < tick ? 0 : lanes) | LaneSet{due <= tick} << lane;
      tick = std::min(tick, due);
    }

    Tick tick = never;
    LaneSet lanes = 0;
  };

  bool run_cases_of(const Equations& equations);
  [[nodiscard]] Due find_next_due(std::size_t lanes) const;
  void settle(std::size_t lane, Lanes& lanes);
  void take_next_case(std::size_t lane, Lanes& lanes);
  bool start_case(LaneCase& one);
  void send_on(std::size_t lane);
  void write_results(const LaneCase& one, const Outcome& outcome);

  const SweepPlan& plan_;
  const BlockLayout& layout_;
  Target target_;
  std::vector<const Equations*> equations_;  // For each variant.
  PowMemo memo_;
  Branches branches_;
  std::size_t branched_cases_ = 0;
  std::deque<LaneCase> cases_;
  std::vector<double> values_;
  Outcome outcome_;

  // The work in hand.
  Block* block_ = nullptr;
  const std::atomic<bool>* stop_ = nullptr;
  const Equations* running_ = nullptr;
  std::size_t next_case_ = 0;
  Tick clock_ = 0;                     // Steps that the lanes have taken together.
  std::array<Tick, max_lanes> due_{};  // On that clock. An idle lane is due `never`.
};

}  // namespace simrun
