// What `sweep --json` prints.
#pragma once

#include "engine/store/sweep_to_file.hpp"
#include "engine/sweep/tally.hpp"

namespace simrun {

/// Returns one object with the summary of a complete sweep, and its answer if it asks for one.
std::string sweep_json(const SweepPlan& plan, const SweepTally& tally,
                       const FinishedSweep& finished);

}  // namespace simrun
