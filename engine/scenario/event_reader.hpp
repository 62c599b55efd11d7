// Reads [[event]] tables into a script.
#pragma once

#include "engine/scenario/draft.hpp"
#include "engine/scenario/field_reader.hpp"

namespace simrun {

/// Throws InputError. The script is not scheduled yet.
Script read_events(const Schema& schema, const Node& events, Draft& draft, Slots& slots);

/// Refuses events that no model in use would receive, and warns of those past the end.
void review_events(const Scenario& scenario, const Node& events, Warnings& warnings);

}  // namespace simrun
