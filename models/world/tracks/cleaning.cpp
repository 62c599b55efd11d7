#include "models/world/tracks/cleaning.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "models/world/tracks/ground.hpp"
#include "models/world/tracks/smoothing.hpp"
#include "models/world/tracks/standing.hpp"

namespace simrun {
namespace {

constexpr double implausibly_far_m = 100'000;
constexpr double shortest_gap_m = 100;

std::string count_of(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

/// The median of the values above 0, since a standing receiver repeats itself.
double usual_of(std::vector<double> values) {
  std::erase_if(values, [](double value) { return !is_set(value) || value <= 0; });
  return median_of(std::move(values));
}

std::vector<double> intervals_s(const Track& track) {
  std::vector<double> intervals(track.points.size(), unset);
  for (std::size_t index = 1; index < intervals.size(); ++index) {
    intervals[index] = track.points[index].time_s - track.points[index - 1].time_s;
  }
  return intervals;
}

std::size_t drop_points(const std::vector<bool>& is_dropped, Track& track) {
  std::vector<TrackPoint> kept;
  for (std::size_t index = 0; index < is_dropped.size(); ++index) {
    if (is_dropped[index]) continue;
    kept.push_back(track.points[index]);
    if (index > 0 && is_dropped[index - 1]) kept.back().follows_break = true;
  }
  if (kept.empty()) return 0;
  track.points = std::move(kept);
  return is_dropped.size() - track.points.size();
}

/// Receivers without a fix write latitude 0 and longitude 0. It is believed only of a track that
/// is within a degree of there anyway.
std::size_t drop_zero_positions(Track& track) {
  std::vector<bool> is_zero;
  for (const TrackPoint& point : track.points) {
    is_zero.push_back(point.east == 0 && point.north == 0);
    if (!is_zero.back() && std::abs(point.east) <= 1 && std::abs(point.north) <= 1) return 0;
  }
  return drop_points(is_zero, track);
}

/// Drops up to three points in a row that only an impossible leap joins to the rest, such as the
/// position that a receiver remembers from its last use.
std::size_t drop_stray_points(Track& track) {
  constexpr std::size_t most_strays = 3;
  constexpr double fastest_mps = 150;
  const std::vector<double> legs = legs_m(places_of(track));
  const std::vector<double> intervals = intervals_s(track);
  const double usual_m = usual_of(legs);
  const auto is_leap = [&](std::size_t to) {
    const bool is_too_fast = intervals[to] > 0 && legs[to] > fastest_mps * intervals[to];
    return (is_too_fast && legs[to] > std::max(shortest_gap_m, 10 * usual_m)) ||
           legs[to] > std::max(implausibly_far_m, 1000 * usual_m);
  };
  std::vector<bool> is_stray(legs.size());
  for (std::size_t first = 0, end = 1; first < legs.size(); first = end++) {
    while (end < legs.size() && !is_leap(end)) ++end;
    for (std::size_t index = first; index < end; ++index) {
      is_stray[index] = end - first <= most_strays;
    }
  }
  return drop_points(is_stray, track);
}

/// A reflected signal throws one point aside and back, far faster than the track moves around it.
std::size_t drop_position_spikes(Track& track) {
  constexpr double least_spike_m = 25;
  constexpr double least_spike_mps = 20;
  const std::vector<Place> places = places_of(track);
  const std::vector<double> legs = legs_m(places);
  const std::vector<double> intervals = intervals_s(track);
  const double usual_m = usual_of(legs);
  std::vector<bool> is_spike(legs.size());
  for (std::size_t index = 1; index + 1 < legs.size(); ++index) {
    const auto is_sudden = [&](std::size_t to) {
      return intervals[to] > 0 && legs[to] > least_spike_mps * intervals[to];
    };
    const double across_m = distance_m(places[index - 1], places[index + 1]);
    is_spike[index] = is_sudden(index) && is_sudden(index + 1) &&
                      std::min(legs[index], legs[index + 1]) >
                          std::max({least_spike_m, 5 * usual_m, 2 * across_m});
  }
  return drop_points(is_spike, track);
}

/// The points that have an elevation, and how far along the track each lies.
struct Measured {
  double* elevation_m;
  double along_m;
};

std::vector<Measured> measured_points(Track& track) {
  const std::vector<double> legs = legs_m(places_of(track));
  std::vector<Measured> measured;
  double along_m = 0;
  for (std::size_t index = 0; index < legs.size(); ++index) {
    along_m += legs[index];
    double& elevation_m = track.points[index].elevation_m;
    if (is_set(elevation_m)) measured.push_back({&elevation_m, along_m});
  }
  return measured;
}

/// Until a receiver has a height it writes 0, or a mark such as -9999. A run of such values is
/// false if a cliff parts it from the elevation before or after it.
std::size_t drop_false_elevations(Track& track) {
  const std::vector<Measured> points = measured_points(track);
  const auto is_suspect = [&](std::size_t index) {
    const double elevation_m = *points[index].elevation_m;
    return elevation_m == 0 || elevation_m <= -999 || elevation_m >= 9999;
  };
  const auto has_cliff_before = [&](std::size_t index) {
    return index > 0 && index < points.size() &&
           is_cliff(*points[index].elevation_m - *points[index - 1].elevation_m,
                    points[index].along_m - points[index - 1].along_m);
  };
  std::size_t count = 0;
  for (std::size_t first = 0, end = 1; first < points.size(); first = end++) {
    if (!is_suspect(first)) continue;
    while (end < points.size() && is_suspect(end)) ++end;
    if (!has_cliff_before(first) && !has_cliff_before(end)) continue;
    count += end - first;
    for (std::size_t index = first; index < end; ++index) *points[index].elevation_m = unset;
    // The first point gives the origin its altitude.
    if (first == 0 && end < points.size()) *points[0].elevation_m = *points[end].elevation_m;
  }
  return count;
}

/// An altimeter that is set anew, or a fix that settles, moves all later elevations at once. A
/// spike is two such jumps. Fixes settle at the start, so a smaller step counts there.
std::size_t level_elevation_jumps(Track& track) {
  constexpr double least_jump_m = 30;
  constexpr double least_early_jump_m = 10;
  constexpr double settling_m = 100;
  const std::vector<Measured> points = measured_points(track);
  std::vector<double> rises_m(points.size());
  std::vector<double> sizes_m;
  for (std::size_t index = 1; index < points.size(); ++index) {
    rises_m[index] = *points[index].elevation_m - *points[index - 1].elevation_m;
    sizes_m.push_back(std::abs(rises_m[index]));
  }
  const double beyond_noise_m = 8 * median_of(std::move(sizes_m));
  std::size_t count = 0;
  double shift_m = 0;
  for (std::size_t index = 1; index < points.size(); ++index) {
    const double run_m = points[index].along_m - points[index - 1].along_m;
    const double least_m = points[index].along_m < settling_m ? least_early_jump_m : least_jump_m;
    if (std::abs(rises_m[index]) > std::max({least_m, beyond_noise_m, run_m})) {
      shift_m += rises_m[index];
      ++count;
    }
    *points[index].elevation_m -= shift_m;
  }
  return count;
}

/// A gap is a long leg across a break in the file, across a pause in its times, or among short
/// legs.
void warn_of_gaps(const Track& track, Warnings& warnings) {
  const std::vector<double> legs = legs_m(places_of(track));
  const std::vector<double> intervals = intervals_s(track);
  const double long_leg_m = std::max(1000.0, 20 * usual_of(legs));
  const double long_pause_s = std::max(60.0, 10 * usual_of(intervals));
  const double unusual_leg_m = 5 * usual_of(legs);
  std::size_t count = 0;
  std::size_t longest = 0;
  double total_m = 0;
  for (std::size_t to = 1; to < legs.size(); ++to) {
    const bool is_unrecorded =
        legs[to] > long_leg_m || (intervals[to] > long_pause_s && legs[to] > unusual_leg_m);
    const bool is_gap = track.points[to].follows_break || (!track.is_planned && is_unrecorded);
    if (!is_gap || legs[to] <= shortest_gap_m) continue;
    ++count;
    total_m += legs[to];
    if (legs[to] > legs[longest]) longest = to;
  }
  if (count == 0) return;
  const TrackPoint& end = track.points[longest];
  const std::string gap = fmt::format("{:.0f} m before the point at {}, {}", legs[longest],
                                      track.is_geographic ? end.north : end.east,
                                      track.is_geographic ? end.east : end.north);
  warnings.push_back(
      count == 1
          ? fmt::format("{}: a gap of {} is driven in a straight line", track.file_name, gap)
          : fmt::format("{}: {} gaps of {:.0f} m in all are driven in straight lines; the longest "
                        "is {}",
                        track.file_name, count, total_m, gap));
}

}  // namespace

void clean_track(Track& track, Cleaning cleaning, Warnings& warnings) {
  std::vector<std::string> changes;
  const auto note = [&](std::string_view verb, std::size_t count, std::string_view noun,
                        std::string_view rest = "") {
    if (count > 0) changes.push_back(fmt::format("{} {}{}", verb, count_of(count, noun), rest));
  };
  const bool mends = cleaning == Cleaning::Mend && !track.is_planned;
  const std::size_t zeros = mends && track.is_geographic ? drop_zero_positions(track) : 0;
  note("dropped", track.points_without_fix + zeros, "point", " without a fix");
  const std::size_t unavoidable = track.points_without_fix > 0 && zeros == 0 ? 1 : 0;
  if (mends) {
    const std::size_t strays = drop_stray_points(track);
    note("dropped", strays + drop_position_spikes(track), "stray point");
    note("dropped", drop_false_elevations(track), "false elevation", ", such as 0");
    note("levelled", level_elevation_jumps(track), "jump", " in elevation");
    note("dropped", drop_jitter_of_standing(track), "point", " of jitter while standing");
    if (const auto ascent = smooth_elevations(track)) {
      changes.push_back(
          fmt::format("smoothed noisy elevations, from {:.0f} m of ascent to {:.0f} m",
                      ascent->recorded_m, ascent->smoothed_m));
    }
  }
  if (!changes.empty()) {
    warnings.push_back(
        fmt::format("{}: {}{}", track.file_name, fmt::join(changes, "; "),
                    changes.size() > unavoidable ? " (as_written = true turns this off)" : ""));
  }
  warn_of_gaps(track, warnings);
}

}  // namespace simrun
