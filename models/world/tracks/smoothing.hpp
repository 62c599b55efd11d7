// Takes the noise out of recorded elevations, and leaves the hills.
#pragma once

#include <optional>

#include "models/world/tracks/track.hpp"

namespace simrun {

/// The sum of all rises along a track.
struct Ascent {
  double recorded_m;
  double smoothed_m;
};

/// Returns nothing, and changes nothing, unless the elevations have noise that would cost energy.
std::optional<Ascent> smooth_elevations(Track& track);

}  // namespace simrun
