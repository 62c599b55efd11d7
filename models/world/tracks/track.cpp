#include "models/world/tracks/track.hpp"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "engine/core/error.hpp"

namespace simrun {

void Track::add(TrackPoint point) {
  if (!is_set(point.east) || !is_set(point.north)) {
    ++points_without_fix;
    is_interrupted = true;
    return;
  }
  const auto check = [&](std::string_view name, double value, double limit) {
    if (!is_set(value) || std::abs(value) <= limit) return;
    refuse(fmt::format("point {}: its {}, {}, is not from -{} to {}",
                       points.size() + points_without_fix + 1, name, value, limit, limit));
  };
  check(is_geographic ? "longitude" : "x", point.east, is_geographic ? 180 : max_coordinate_m);
  check(is_geographic ? "latitude" : "y", point.north, is_geographic ? 90 : max_coordinate_m);
  check("elevation", point.elevation_m, max_elevation_m);
  if (points.size() == max_track_points) {
    refuse(fmt::format("more than {} points, the limit", max_track_points));
  }
  point.follows_break = std::exchange(is_interrupted, false);
  points.push_back(point);
}

void Track::refuse(std::string_view problem) const {
  throw InputError(fmt::format("{}: {}", file_name, problem));
}

void Track::warn_if_joined(std::size_t count, std::string_view ways, Warnings& warnings) const {
  if (count < 2) return;
  warnings.push_back(
      fmt::format("{} holds {} {}, which are driven as one", file_name, count, ways));
}

}  // namespace simrun
