// ArduPilot's waypoint files, with their jumps.
// Also links: models/world/tracks/ardupilot.cpp
#include "models/world/tracks/readers.hpp"
#include "tests/fuzz/fuzz.hpp"

namespace simrun {
namespace {

void fuzz_ardupilot(std::string_view bytes) {
  Warnings warnings;
  Track track;
  read_ardupilot_waypoints(bytes, track, warnings);
  for (const TrackPoint& point : track.points) {
    require(is_set(point.east) && is_set(point.north), "each point has a position");
  }
}

}  // namespace
}  // namespace simrun

SIMRUN_FUZZ(simrun::fuzz_ardupilot);
