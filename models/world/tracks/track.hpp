// The points of a route as its file gives them, whatever the format.
#pragma once

#include <string>
#include <vector>

#include "engine/input/text.hpp"
#include "models/messages/geometry.hpp"

namespace simrun {

inline constexpr std::size_t max_track_points = 500'000;
inline constexpr double max_elevation_m = 1e5;
/// Some national grids put the number of the zone before the easting, which makes eight digits.
inline constexpr double max_coordinate_m = 1e8;

struct TrackPoint {
  double east = unset;   ///< The longitude, or x in metres.
  double north = unset;  ///< The latitude, or y in metres.
  double elevation_m = unset;
  double time_s = unset;     ///< When it was recorded, from any epoch. It only shows standing.
  double speed_mps = unset;  ///< What a plan asks for on the way to this point.
  double wait_s = 0;         ///< How long a plan stays here.
  bool follows_break = false;

  [[nodiscard]] GeoPoint on_earth() const {
    return {north, east, is_set(elevation_m) ? elevation_m : 0};
  }
};

struct Track {
  std::string file_name;
  bool is_geographic = true;
  bool is_planned = false;  ///< The file leaves no doubt that no receiver recorded it.
  std::vector<TrackPoint> points;
  std::size_t points_without_fix = 0;
  bool is_interrupted = false;  ///< The next point does not continue the last.

  /// A point without a position is only counted. Throws InputError if a value is out of range, or
  /// if there are too many points.
  void add(TrackPoint point);

  /// Throws InputError with the file's name and `problem`.
  [[noreturn]] void refuse(std::string_view problem) const;

  /// Warns if there are several of `ways`, such as "lines", which are now one.
  void warn_if_joined(std::size_t count, std::string_view ways, Warnings& warnings) const;
};

}  // namespace simrun
