// The line with which the summary of a run begins: what happened, in everyday words and units.
#pragma once

#include <string>
#include <vector>

#include "cli/console/mishaps.hpp"
#include "engine/simulation/outcome.hpp"

namespace simrun {

/// Returns text such as "Pack empty at 5 h 47 min. The run ended after 8 h 0 min and 14.0 km. 2 of
/// 3 checks failed." `warned` holds the incidents that only the run's warnings told of.
/// Precondition: the run is complete.
std::string headline(const Scenario& scenario, const Outcome& outcome,
                     const std::vector<Incident>& warned);

}  // namespace simrun
