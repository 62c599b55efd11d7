#include "models/world/tracks/standing.hpp"

#include <algorithm>
#include <span>

#include "models/world/tracks/ground.hpp"

namespace simrun {
namespace {

constexpr double widest_wander_m = 25;

/// The points from `first` to `last`, both included.
struct Stand {
  std::size_t first;
  std::size_t last;
};

struct Scatter {
  Place centre;
  double radius_m = 0;
};

Scatter scatter_of(const Stand& stand, const std::vector<Place>& all) {
  const auto places = std::span(all).subspan(stand.first, stand.last - stand.first + 1);
  const auto count = static_cast<double>(places.size());
  Scatter scatter;
  for (const Place& place : places) {
    scatter.centre.east_m += place.east_m / count;
    scatter.centre.north_m += place.north_m / count;
    scatter.centre.up_m += place.up_m / count;
  }
  for (const Place& place : places) {
    scatter.radius_m = std::max(scatter.radius_m, distance_m(scatter.centre, place));
  }
  return scatter;
}

/// Returns the spells in which the track gains ground far more slowly than it usually does.
std::vector<Stand> slow_spells(const std::vector<TrackPoint>& points,
                               const std::vector<Place>& places) {
  constexpr double window_s = 10;  // Jitter cancels out over this time, and driving does not.
  constexpr double fastest_drift_mps = 0.4;
  std::vector<std::pair<Stand, double>> speeds_mps;
  double travelled_m = 0;
  double speed_times_metres = 0;
  for (std::size_t first = 0, last = 0; first + 1 < points.size(); ++first) {
    const auto elapsed_s = [&](std::size_t to) { return points[to].time_s - points[first].time_s; };
    last = std::max(last, first + 1);
    while (last + 1 < points.size() && elapsed_s(last) >= 0 && elapsed_s(last) < window_s) ++last;
    if (!(elapsed_s(last) >= window_s && elapsed_s(first + 1) >= 0)) continue;
    const double gained_m = distance_m(places[first], places[last]);
    const double speed_mps = gained_m / elapsed_s(last);
    if (gained_m < widest_wander_m) speeds_mps.emplace_back(Stand{first, last}, speed_mps);
    travelled_m += speed_mps * elapsed_s(first + 1);
    speed_times_metres += speed_mps * speed_mps * elapsed_s(first + 1);
  }
  if (travelled_m == 0) return {};
  // A robot's driving may be as slow as a car's drift.
  const double slow_mps = std::min(fastest_drift_mps, speed_times_metres / travelled_m / 4);
  std::vector<Stand> spells;
  for (const auto& [window, speed_mps] : speeds_mps) {
    if (speed_mps >= slow_mps) continue;
    if (spells.empty() || window.first > spells.back().last) spells.push_back(window);
    spells.back().last = window.last;
  }
  return spells;
}

/// A receiver that filters its positions drifts smoothly, which only the times give away.
std::vector<Stand> drifting_stands(const Track& track, const std::vector<Place>& places) {
  constexpr double shortest_s = 30;
  constexpr std::size_t fewest_legs = 15;  // Fewer may be a manoeuvre, such as parking.
  constexpr double least_detour_m = 3;
  std::vector<Stand> stands = slow_spells(track.points, places);
  std::erase_if(stands, [&](const Stand& stand) {
    double path_m = 0;
    for (std::size_t index = stand.first; index < stand.last; ++index) {
      path_m += distance_m(places[index], places[index + 1]);
    }
    const double direct_m = distance_m(places[stand.first], places[stand.last]);
    return stand.last - stand.first < fewest_legs ||
           track.points[stand.last].time_s - track.points[stand.first].time_s < shortest_s ||
           path_m < 1.5 * direct_m + least_detour_m ||
           scatter_of(stand, places).radius_m > widest_wander_m;
  });
  return stands;
}

struct Reversal {
  std::size_t point;
  std::size_t moves_before;  // Repeated points are no moves.
  double leg_m;
};

/// Returns the points at which the track turns by more than 110 degrees.
std::vector<Reversal> reversals_in(const std::vector<Place>& places) {
  constexpr double cosine_of_reversal = -0.34;
  std::vector<Reversal> reversals;
  std::size_t moves = 0;
  std::size_t before = 0;
  std::size_t here = 0;
  for (std::size_t next = 1; next < places.size(); ++next) {
    const double out_m = distance_m(places[here], places[next]);
    if (out_m == 0) continue;
    const double in_m = distance_m(places[before], places[here]);
    const double across_m = distance_m(places[before], places[next]);
    if (moves > 0 &&
        across_m * across_m < in_m * in_m + out_m * out_m + 2 * cosine_of_reversal * in_m * out_m) {
      reversals.push_back({here, moves, std::min(in_m, out_m)});
    }
    before = std::exchange(here, next);
    ++moves;
  }
  return reversals;
}

/// Jitter reverses again and again within a few metres, and unlike a drawn zigzag it is irregular.
bool is_jitter(std::span<const Reversal> reversals) {
  constexpr std::size_t fewest_reversals = 4;
  constexpr double longest_usual_leg_m = 7;
  std::vector<double> lengths_m;
  for (const Reversal& reversal : reversals) lengths_m.push_back(reversal.leg_m);
  return lengths_m.size() >= fewest_reversals && median_of(lengths_m) <= longest_usual_leg_m &&
         std::ranges::max(lengths_m) > 1.2 * std::ranges::min(lengths_m);
}

std::vector<Stand> jittering_stands(const std::vector<Place>& places) {
  constexpr std::size_t most_moves_between = 6;
  constexpr double widest_jitter_m = 15;
  const std::vector<Reversal> reversals = reversals_in(places);
  std::vector<Stand> stands;
  Place last_centre;
  for (std::size_t first = 0, end = 0; first < reversals.size(); first = end) {
    const Place& start = places[reversals[first].point];
    end = first + 1;
    while (end < reversals.size() &&
           reversals[end].moves_before - reversals[end - 1].moves_before <= most_moves_between &&
           distance_m(start, places[reversals[end].point]) <= widest_jitter_m)
      ++end;
    const std::size_t unclaimed = stands.empty() ? 0 : stands.back().last + 1;
    Stand stand{std::max(reversals[first].point, unclaimed), reversals[end - 1].point};
    if (stand.first > stand.last || !is_jitter(std::span(reversals).subspan(first, end - first)))
      continue;
    const Scatter scatter = scatter_of(stand, places);
    if (scatter.radius_m > widest_wander_m) continue;
    const auto is_inside = [&](const Place& place) {
      return distance_m(scatter.centre, place) <= scatter.radius_m;
    };
    while (stand.first > unclaimed && is_inside(places[stand.first - 1])) --stand.first;
    while (stand.last + 1 < places.size() && is_inside(places[stand.last + 1])) ++stand.last;
    if (!stands.empty() && stand.first - unclaimed <= most_moves_between &&
        is_inside(last_centre)) {
      stands.back().last = stand.last;
    } else {
      stands.push_back(stand);
      last_centre = scatter.centre;
    }
  }
  return stands;
}

/// The point nearest to the middle of a stand, at its median elevation.
TrackPoint middle_of(const Stand& stand, const Track& track, const std::vector<Place>& places) {
  const Place centre = scatter_of(stand, places).centre;
  std::size_t nearest = stand.first;
  std::vector<double> elevations_m;
  for (std::size_t index = stand.first; index <= stand.last; ++index) {
    if (distance_m(centre, places[index]) < distance_m(centre, places[nearest])) nearest = index;
    const double elevation_m = track.points[index].elevation_m;
    if (is_set(elevation_m)) elevations_m.push_back(elevation_m);
  }
  TrackPoint point = track.points[nearest];
  if (!elevations_m.empty()) point.elevation_m = median_of(std::move(elevations_m));
  // The time is the stand's first, so that the leg to it does not look like a gap.
  point.time_s = track.points[stand.first].time_s;
  point.follows_break = track.points[stand.first].follows_break;
  return point;
}

void shrink_to_points(const std::vector<Stand>& stands, const std::vector<Place>& places,
                      Track& track) {
  std::vector<TrackPoint> kept;
  std::size_t next = 0;
  for (const Stand& stand : stands) {
    while (next < stand.first) kept.push_back(track.points[next++]);
    kept.push_back(middle_of(stand, track, places));
    next = stand.last + 1;
  }
  while (next < track.points.size()) kept.push_back(track.points[next++]);
  track.points = std::move(kept);
}

}  // namespace

std::size_t drop_jitter_of_standing(Track& track) {
  const std::size_t count = track.points.size();
  std::vector<Place> places = places_of(track);
  shrink_to_points(jittering_stands(places), places, track);
  places = places_of(track);
  shrink_to_points(drifting_stands(track, places), places, track);
  return count - track.points.size();
}

}  // namespace simrun
