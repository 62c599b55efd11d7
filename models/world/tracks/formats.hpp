// Reads a route's file, whose format is told by its content.
#pragma once

#include "models/world/tracks/track.hpp"

namespace simrun {

/// The result has at least one point. Throws InputError that names the place.
Track read_track(std::string_view bytes, std::string_view file_name, Warnings& warnings);

}  // namespace simrun
