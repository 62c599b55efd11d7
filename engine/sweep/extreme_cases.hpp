// A sweep cannot review each of its cases before it starts, so it reviews those at its edges.
#pragma once

#include "engine/sweep/plan.hpp"

namespace simrun {

/// Adds the warnings of the cases with the lowest and the highest value of each key. It leaves out
/// those about a key that `warnings` names already.
void warn_of_extreme_cases(const SweepPlan& plan, Warnings& warnings);

}  // namespace simrun
