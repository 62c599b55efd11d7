#include "models/world/tracks/ground.hpp"

#include <algorithm>

#include "models/world/local_frame.hpp"

namespace simrun {

std::vector<Place> places_of(const Track& track) {
  std::vector<Place> places;
  const TrackPoint& first = track.points.at(0);
  const LocalFrame frame(track.is_geographic ? GeoPoint{first.north, first.east} : GeoPoint{});
  for (const TrackPoint& point : track.points) {
    const auto [east_m, north_m, up_m] =
        track.is_geographic ? frame.to_local({point.north, point.east})
                            : LocalPoint{point.east - first.east, point.north - first.north};
    places.push_back({east_m, north_m, up_m});
  }
  return places;
}

double distance_m(const Place& from, const Place& to) {
  const Place way{to.east_m - from.east_m, to.north_m - from.north_m, to.up_m - from.up_m};
  return std::sqrt(way.east_m * way.east_m + way.north_m * way.north_m + way.up_m * way.up_m);
}

std::vector<double> legs_m(const std::vector<Place>& places) {
  std::vector<double> legs(places.size());
  for (std::size_t index = 1; index < places.size(); ++index) {
    legs[index] = distance_m(places[index - 1], places[index]);
  }
  return legs;
}

double median_of(std::vector<double> values) {
  if (values.empty()) return 0;
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

}  // namespace simrun
