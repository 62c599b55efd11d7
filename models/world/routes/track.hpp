// The points of a route as a GPX or CSV file gives them.
#pragma once

#include <vector>

#include "engine/input/text.hpp"
#include "models/world/local_frame.hpp"

namespace simrun {

inline constexpr std::size_t max_track_points = 500'000;

struct TrackPoint {
  double east = 0;   ///< The longitude, or x in metres.
  double north = 0;  ///< The latitude, or y in metres.
  double elevation_m = unset;

  [[nodiscard]] GeoPoint on_earth() const {
    return {north, east, is_set(elevation_m) ? elevation_m : 0};
  }
};

struct Track {
  bool is_geographic = true;
  std::vector<TrackPoint> points;  ///< There is at least one point.
};

/// Tells GPX from CSV by the content. All three throw InputError that names the place.
Track read_track(std::string_view bytes, std::string_view file_name, Warnings& warnings);

/// `text` is UTF-8.
Track read_gpx(std::string_view text, std::string_view file_name, Warnings& warnings);
Track read_track_table(std::string_view bytes, std::string_view file_name, Warnings& warnings);

}  // namespace simrun
