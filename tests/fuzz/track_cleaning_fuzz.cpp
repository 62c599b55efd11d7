// The mending of tracks longer than a fuzzer would spell out: each four bytes are one step.
#include <cmath>

#include "models/world/tracks/cleaning.hpp"
#include "tests/fuzz/fuzz.hpp"

namespace simrun {
namespace {

void fuzz_track_cleaning(std::string_view bytes) {
  Track track{.is_geographic = false};
  TrackPoint point{0, 0, 0, 0};
  track.add(point);
  for (; bytes.size() >= 4; bytes.remove_prefix(4)) {
    // The cube gives steps from a millimetre to two kilometres.
    const auto step = [&](std::size_t index) {
      const double size = static_cast<signed char>(bytes[index]) / 10.0;
      return size * size * size;
    };
    point = {point.east + step(0), point.north + step(1), step(2), point.time_s + step(3)};
    track.add(point);
  }
  Warnings warnings;
  clean_track(track, Cleaning::Mend, warnings);
  require(!track.points.empty(), "a point is left");
  for (const TrackPoint& kept : track.points) {
    require(!std::isinf(kept.elevation_m), "elevations stay finite");
  }
}

}  // namespace
}  // namespace simrun

SIMRUN_FUZZ(simrun::fuzz_track_cleaning);
