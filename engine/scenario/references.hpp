// The parts of a scenario that refer to signals, summary keys and messages by name: checks, stop
// conditions, what is logged, and tolerances.
#pragma once

#include "engine/scenario/field_reader.hpp"

namespace simrun {

/// Throws InputError. Only a fragment may name what comes from a model that it does not use.
/// Precondition: the scenario has its tables, and knows which models it uses.
void read_references(const Node& root, Scenario& scenario, Slots& slots, bool is_fragment);

}  // namespace simrun
