// A route's file in any format, and the mending of the track in it.
// Also links: engine/input/table_sheets.cpp
#include "models/world/tracks/cleaning.hpp"
#include "models/world/tracks/formats.hpp"
#include "tests/fuzz/fuzz.hpp"

namespace simrun {
namespace {

void fuzz_route(std::string_view bytes) {
  Warnings warnings;
  Track track = read_track(bytes, "route", warnings);
  clean_track(track, Cleaning::Mend, warnings);
  require(!track.points.empty(), "a point is left");
}

}  // namespace
}  // namespace simrun

SIMRUN_FUZZ(simrun::fuzz_route);
