// Runs whole cases in vector lanes. Each lane has its own clock and takes the next case as soon as
// its last one ends; the kernel runs until the scheduler of any lane has something to do.
#pragma once

#include <atomic>
#include <deque>

#include "engine/kernel/lanes.hpp"
#include "engine/simulation/scheduler.hpp"
#include "engine/sweep/block.hpp"
#include "engine/sweep/plan.hpp"

namespace simrun {

/// One for each thread. The arguments must outlive it.
class SweepWorker {
 public:
  SweepWorker(const SweepPlan& plan, const BlockLayout& layout, Target target);

  /// Fills in the block. Gives up, and returns false, soon after `stop` is set.
  bool run(Block& block, const std::atomic<bool>& stop);

 private:
  struct Seat {
    explicit Seat(const Simulator& simulator) : scheduler(simulator) {}

    Scenario scenario;
    std::size_t variant = SIZE_MAX;
    std::size_t index = 0;  // of its case
    Tick seen = 0;          // the clock when its scheduler last ran
    Scheduler scheduler;
  };

  bool run_cases_of(const Equations& equations, Block& block, const std::atomic<bool>& stop);
  void attend(std::size_t lane, Lanes& lanes);
  void refill(std::size_t lane, Lanes& lanes);
  bool start_case(Seat& seat, std::size_t variant);
  void resume(std::size_t lane, Lanes& lanes);
  void rerun_alone(const Seat& seat);
  void note(const Seat& seat, const Outcome& outcome);

  const SweepPlan& plan_;
  const BlockLayout& layout_;
  Target target_;
  std::vector<const Equations*> equations_;  // of each variant
  PowMemo memo_;
  std::deque<Seat> seats_;
  std::vector<double> values_;
  Outcome outcome_;

  Block* block_ = nullptr;
  const Equations* running_ = nullptr;
  std::size_t next_case_ = 0;
  Tick clock_ = 0;
  std::array<Tick, max_lanes> due_{};  // on that clock; `never` for an idle lane
};

}  // namespace simrun
