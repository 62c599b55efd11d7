// Keys that have no effect in a scenario, because of the models that it uses or the commands that
// it sends. One table in idle_keys.cpp lists them for all models.
#pragma once

#include "engine/scenario/draft.hpp"
#include "engine/scenario/scenario.hpp"

namespace simrun {

/// Warns of each such key that the scenario gives, sweeps or changes.
void review_idle_keys(const Scenario& scenario, Draft& draft);

}  // namespace simrun
