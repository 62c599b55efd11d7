// Finds where a receiver stood still while its positions wandered.
#pragma once

#include "models/world/tracks/track.hpp"

namespace simrun {

/// Leaves one point of each such stand, and returns how many points it dropped.
std::size_t drop_jitter_of_standing(Track& track);

}  // namespace simrun
