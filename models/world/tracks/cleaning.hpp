// Mends the faults of recorded tracks. docs/reference/routes.md lists them.
#pragma once

#include "models/world/tracks/track.hpp"

namespace simrun {

enum class Cleaning : bool { Mend, AsWritten };

/// Says in one warning what it changed, and in another where the track has gaps. A planned route
/// and a clean track stay as they are, and at least one point is left of any.
void clean_track(Track& track, Cleaning cleaning, Warnings& warnings);

}  // namespace simrun
