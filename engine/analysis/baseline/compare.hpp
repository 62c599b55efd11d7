// Says how a run differs from its baseline.
#pragma once

#include "engine/analysis/baseline/baseline.hpp"
#include "engine/scenario/scenario.hpp"

namespace simrun {

/// A line for each difference beyond the scenario's tolerances.
struct BaselineDifferences {
  std::vector<std::string> lines;  ///< The few that tell most come first.
  std::size_t leading = 0;         ///< How many those few are.
};

/// Keys of the summary are listed by the size of their change, and signals in the order in which
/// they began to differ. Precondition: `now` was sampled on the grid of `old`.
BaselineDifferences compare(const Baseline& old, const Baseline& now, const Scenario& scenario);

}  // namespace simrun
