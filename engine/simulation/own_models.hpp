// A user's model may own containers or hold pointers, which simrun's own never do. These functions
// keep such a model right when its run is copied, and say when its state cannot be shared or saved.
#pragma once

#include <string>

#include "engine/simulation/state.hpp"

namespace simrun {

/// "the model 'x' owns containers" or the like; empty if all the users' models are plain data.
std::string why_not_plain(const Simulator& simulator, const RunState& state);

/// Where a user's model in `copy` points into `source`, makes it point into `copy` instead.
void redirect_pointers(const Simulator& simulator, const RunState& source, RunState& copy);

}  // namespace simrun
