// Measures a track in metres, for those who judge whether it can be true.
#pragma once

#include <cmath>
#include <vector>

#include "models/world/tracks/track.hpp"

namespace simrun {

/// In metres from the track's first point. The third axis keeps the far side of the Earth far away.
struct Place {
  double east_m = 0;
  double north_m = 0;
  double up_m = 0;
};

/// The places of a track's points, without their elevations.
std::vector<Place> places_of(const Track& track);

double distance_m(const Place& from, const Place& to);

/// The length of the leg to each place; that to the first is 0.
std::vector<double> legs_m(const std::vector<Place>& places);

/// The upper of two middle values, or 0 if there are none. Precondition: all values are set.
double median_of(std::vector<double> values);

/// Whether a change in height is both higher than noise and steeper than any road.
inline bool is_cliff(double rise_m, double run_m) {
  return std::abs(rise_m) > 5 && std::abs(rise_m) > 0.35 * run_m;
}

}  // namespace simrun
