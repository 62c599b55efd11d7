// Lets cases that cannot differ before some tick start from one state there.
//
// Cases form a family up to a tick if they have the same values on every axis that matters by then.
// Once a family is large enough, one member is run alone up to that tick, and the others go on
// from its state, the "trunk".
#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <vector>

#include "engine/simulation/state.hpp"
#include "engine/sweep/block.hpp"
#include "engine/sweep/plan.hpp"

namespace simrun {

/// One for each thread. `plan` must outlive it.
class Branches {
 public:
  explicit Branches(const SweepPlan& plan);

  /// Counts the families among the cases that are about to be run.
  void expect(const CaseRange& cases);

  /// The latest shared state from which a case can go on, or null if it has to start at tick 0.
  /// The state is valid until the next `expect`. It is also null soon after `stop` is set.
  const RunState* trunk_for(std::size_t variant, std::span<const double> values,
                            const Scenario& scenario, const std::atomic<bool>& stop);

 private:
  // When one axis begins to matter: at a fixed tick, or at the time that another axis gives.
  struct Onset {
    Tick tick = 0;
    std::optional<std::size_t> time_axis;
  };

  struct Family {
    std::size_t members = 0;
    std::unique_ptr<RunState> trunk;
    std::vector<std::byte> tables;  // The parameters with which the trunk was run.
  };

  // The variant, the last shared tick, and the bits of each value that matters by then.
  using FamilyKey = std::vector<std::int64_t>;

  [[nodiscard]] static Onset onset_of(const Slot& slot, const Program& program);
  // Calls `visit(key, tick)` for each family of a case, the latest first, until it returns true.
  void visit_families(std::size_t variant, std::span<const double> values, auto visit);

  const SweepPlan& plan_;
  std::vector<std::vector<Onset>> onsets_;  // For each variant and axis.
  bool can_branch_ = false;
  Tick spacing_ticks_;
  std::map<FamilyKey, Family> families_;
  std::vector<Tick> onset_ticks_;
  FamilyKey key_;
};

}  // namespace simrun
