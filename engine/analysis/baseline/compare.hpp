// Says how a run differs from its baseline.
#pragma once

#include "engine/analysis/baseline/baseline.hpp"
#include "engine/scenario/scenario.hpp"

namespace simrun {

/// A line for each difference beyond the scenario's tolerances; signals in the order that they
/// parted. Precondition: `now` was sketched on the grid of `old`.
std::vector<std::string> compare(const Baseline& old, const Baseline& now,
                                 const Scenario& scenario);

}  // namespace simrun
