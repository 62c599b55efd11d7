// Says how a run differs from its baseline.
#pragma once

#include "engine/analysis/baseline/baseline.hpp"
#include "engine/scenario/scenario.hpp"

namespace simrun {

/// Returns a line for each difference beyond the scenario's tolerances. Signals are listed in the
/// order in which they began to differ. Precondition: `now` was sampled on the grid of `old`.
std::vector<std::string> compare(const Baseline& old, const Baseline& now,
                                 const Scenario& scenario);

}  // namespace simrun
