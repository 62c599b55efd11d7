// The sentences of NMEA 0183.
// Also links: models/world/tracks/nmea.cpp
#include "models/world/tracks/readers.hpp"
#include "tests/fuzz/fuzz.hpp"

namespace simrun {
namespace {

void fuzz_nmea(std::string_view bytes) {
  Warnings warnings;
  Track track;
  read_nmea(bytes, track, warnings);
  for (const TrackPoint& point : track.points) {
    require(is_set(point.east) && is_set(point.north), "each point has a position");
  }
}

}  // namespace
}  // namespace simrun

SIMRUN_FUZZ(simrun::fuzz_nmea);
