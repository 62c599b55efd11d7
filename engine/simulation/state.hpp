// All that changes during a run. It is a value: a copy is a branch, and its bytes are a snapshot.
// It refers to the scenario only by positions, never by addresses.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "engine/scenario/timeline.hpp"
#include "engine/simulation/alarms.hpp"
#include "engine/simulation/check_tracker.hpp"
#include "engine/simulation/message_faults.hpp"
#include "engine/simulation/model_states.hpp"

namespace simrun {

struct RunState {
  explicit RunState(const Simulator& simulator) : models(simulator) {}

  /// Forgets any earlier run, but keeps the memory, since a sweep does this for every case.
  void reset(const Scenario& scenario, const Simulator& simulator) {
    tick = 0;
    models.reset(scenario.used);
    alarms.reset();
    timeline.restart();
    checks.start(scenario.checks, simulator);
    faults.reset();
    changed_tables.clear();
    kept_lists.clear();
    kept_bytes = 0;
    is_stopped = false;
    failure.clear();
  }

  /// Takes over the pages of a long list for the rest of the run, and returns their place.
  PagePlace keep_list(std::span<const std::byte> pages) {
    kept_lists.push_back(
        std::make_shared<const std::vector<std::byte>>(pages.begin(), pages.end()));
    kept_bytes += pages.size();
    return {kept_lists.size() - 1, true};
  }

  /// Works like `keep_list`, unless the run has lately kept the same bytes. A model that drives
  /// the same long routes all day then needs no more memory for each lap.
  PagePlace share_list(std::span<const std::byte> pages) {
    constexpr std::size_t most_compared = 256;
    const std::size_t oldest = kept_lists.size() - std::min(kept_lists.size(), most_compared);
    for (std::size_t index = oldest; index < kept_lists.size(); ++index) {
      if (std::ranges::equal(*kept_lists[index], pages)) return {index, true};
    }
    return keep_list(pages);
  }

  /// Every member but `models`, which transfers itself.
  auto saved_members() {
    return std::tie(tick, alarms, timeline, checks, faults, changed_tables, kept_lists, kept_bytes,
                    is_stopped, failure);
  }

  Tick tick = 0;  ///< The number of steps taken.
  ModelStates models;
  Alarms alarms;
  Timeline timeline;
  CheckTracker checks;
  MessageFaults faults;
  std::vector<std::byte> changed_tables;  ///< Empty until an event changes a parameter.
  KeptLists kept_lists;
  std::size_t kept_bytes = 0;
  bool is_stopped = false;  ///< A stop condition has been met.
  std::string failure;      ///< Why the run broke down, if it did.
};

}  // namespace simrun
