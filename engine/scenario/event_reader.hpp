// Reads [[event]] tables into a script.
#pragma once

#include "engine/scenario/draft.hpp"
#include "engine/scenario/field_reader.hpp"

namespace simrun {

/// Returns a script on which `schedule` has yet to be called. Throws InputError.
Script read_events(const Schema& schema, const Node& events, Draft& draft, Slots& slots);

/// Reads one [[event]] table that has no time and names no file, as a script of its own. Throws
/// InputError.
Script read_lone_event(const Scenario& scenario, Node event);

/// Says what the scenario lacks if none of the message's receivers is in use. Otherwise the result
/// is empty.
std::string why_unreceived(const MessageSpec& message, const Scenario& scenario);

/// Refuses events that no model in use would receive, and warns of those past the end.
void review_events(const Scenario& scenario, const Node& events, Warnings& warnings);

}  // namespace simrun
