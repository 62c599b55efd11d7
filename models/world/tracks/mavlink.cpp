#include "models/world/tracks/mavlink.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "engine/core/time.hpp"
#include "models/world/tracks/ground.hpp"

namespace simrun {
namespace {

enum class MavCommand : std::uint16_t {
  Waypoint = 16,
  LoiterForEver = 17,
  LoiterForTime = 19,
  ReturnHome = 20,
  SplineWaypoint = 82,
  Delay = 93,
  Jump = 177,
  ChangeSpeed = 178,
};

constexpr std::size_t most_mission_steps = 10 * max_track_points;
constexpr std::size_t points_of_endless_loop = 10'000;
constexpr double fastest_planned_mps = 1000;

bool is_one_of(double value, std::initializer_list<double> values) {
  return std::ranges::find(values, value) != values.end();
}

bool is_placed(double latitude, double longitude) {
  return is_set(latitude) && is_set(longitude) && (latitude != 0 || longitude != 0);
}

class MissionPlayer {
 public:
  MissionPlayer(std::span<const MavlinkItem> items, Track& track, Warnings& warnings)
      : items_(items), jumps_taken_(items.size()), track_(track), warnings_(warnings) {
    for (std::size_t index = 0; index < items.size(); ++index) {
      if (is_set(items[index].id)) index_of_id_.emplace(items[index].id, index);
    }
  }

  void play() {
    for (std::size_t steps = 0; next_ < items_.size(); ++steps) {
      if (steps == most_mission_steps) {
        track_.refuse(fmt::format("its jumps take more than {} steps, the limit", steps));
      }
      present_ = next_++;
      carry_out(items_[present_]);
    }
    if (ignored_.empty()) return;
    warnings_.push_back(fmt::format("{}: ignored these commands, which are not for driving: {}",
                                    track_.file_name, fmt::join(ignored_, ", ")));
  }

  /// The points at which the vehicle is back where it started.
  [[nodiscard]] const std::vector<std::size_t>& returns() const { return returns_; }

 private:
  [[noreturn]] void refuse(std::string_view problem) const {
    const double id = items_[present_].id;
    track_.refuse(
        fmt::format("item {}: {}", is_set(id) ? id : static_cast<double>(present_ + 1), problem));
  }

  void carry_out(const MavlinkItem& item) {
    if (!is_set(item.command) || item.command < 0 || item.command > UINT16_MAX)
      refuse("it has no valid command");
    switch (static_cast<MavCommand>(static_cast<std::uint16_t>(item.command))) {
      case MavCommand::Waypoint:
      case MavCommand::SplineWaypoint:
      case MavCommand::LoiterForTime:
        go_to(item);
        return wait(item.params[0]);
      case MavCommand::LoiterForEver:
        next_ = items_.size();
        return go_to(item);
      case MavCommand::Delay:
        if (item.params[0] < 0) refuse("it waits for a time of day; give it seconds instead");
        return wait(item.params[0]);
      case MavCommand::ReturnHome:
        return return_home();
      case MavCommand::Jump:
        return jump(item.params[0], item.params[1]);
      case MavCommand::ChangeSpeed:
        return change_speed(item.params[0], item.params[1]);
    }
    ignored_.insert(item.command);
  }

  // Latitude 0 with longitude 0 means "where the vehicle is".
  void go_to(const MavlinkItem& item) {
    if (!is_placed(item.params[4], item.params[5])) return;
    const bool is_above_sea = is_one_of(item.frame, {0, 5});
    if (is_set(item.frame) && !is_above_sea && !is_one_of(item.frame, {3, 6, 10, 11})) {
      refuse(fmt::format("frame {} is not one of latitude and longitude", item.frame));
    }
    // Planners write an altitude of 0 where none was asked for.
    const bool has_elevation = is_above_sea && item.params[6] != 0;
    track_.add({.east = item.params[5],
                .north = item.params[4],
                .elevation_m = has_elevation ? item.params[6] : unset,
                .speed_mps = speed_mps_});
  }

  void return_home() {
    if (track_.points.empty()) return;
    returns_.push_back(track_.points.size());
    track_.add(
        {.east = track_.points[0].east, .north = track_.points[0].north, .speed_mps = speed_mps_});
  }

  void wait(double wait_s) {
    if (!is_set(wait_s) || wait_s <= 0) return;
    if (track_.points.empty()) refuse("it waits before the plan has named any place");
    double& total_s = track_.points.back().wait_s;
    total_s += wait_s;
    if (total_s > max_time_s) refuse(fmt::format("it waits for over {} s, the limit", max_time_s));
  }

  void change_speed(double kind, double speed_mps) {
    if (is_one_of(kind, {2, 3})) return;  // These are the speeds of climb and descent.
    if (speed_mps > fastest_planned_mps) {
      refuse(fmt::format("its speed is over {} m/s, the limit", fastest_planned_mps));
    }
    if (speed_mps > 0) speed_mps_ = speed_mps;
    if (speed_mps == -2) speed_mps_ = unset;  // MAVLink's "back to the default".
  }

  // As on the vehicle, a jump that is used up stays so, even within an outer loop.
  void jump(double id, double times) {
    const auto target = is_set(id) ? index_of_id_.find(id) : index_of_id_.end();
    if (target == index_of_id_.end()) refuse(fmt::format("it jumps to {}, which is no item", id));
    double& taken = jumps_taken_[present_];
    const bool is_endless = times < 0;
    if (is_endless && target->second <= present_ && taken > 0 &&
        track_.points.size() >= points_of_endless_loop) {
      warnings_.push_back(fmt::format("{}: its loop repeats for ever; the route ends after {} laps",
                                      track_.file_name, taken + 1));
      next_ = items_.size();
    } else if (is_endless || taken < times) {
      ++taken;
      next_ = target->second;
    }
  }

  std::span<const MavlinkItem> items_;
  std::map<double, std::size_t> index_of_id_;
  std::vector<double> jumps_taken_;
  std::vector<std::size_t> returns_;
  std::set<double> ignored_;
  std::size_t present_ = 0;
  std::size_t next_ = 0;
  double speed_mps_ = unset;
  Track& track_;
  Warnings& warnings_;
};

}  // namespace

void play_mavlink_mission(const TrackPoint& home, std::span<const MavlinkItem> items, Track& track,
                          Warnings& warnings) {
  track.is_planned = true;
  const bool has_home = is_placed(home.north, home.east);
  if (has_home) track.add(home);
  const std::size_t first_waypoint = track.points.size();
  MissionPlayer player(items, track, warnings);
  player.play();
  if (track.points.size() == first_waypoint) track.refuse("the plan holds no waypoint");

  std::vector<TrackPoint>& points = track.points;
  const auto measured = std::find_if(points.begin() + 1, points.end(),
                                     [](const TrackPoint& one) { return is_set(one.elevation_m); });
  if (measured == points.end()) return;
  // Home's altitude often comes from another source than those of the waypoints.
  const std::vector<Place> places = places_of({.points = {points[0], *measured}});
  if (has_home &&
      is_cliff(measured->elevation_m - home.elevation_m, distance_m(places[0], places[1]))) {
    points[0].elevation_m = measured->elevation_m;
  }
  for (const std::size_t index : player.returns())
    points[index].elevation_m = points[0].elevation_m;
}

}  // namespace simrun
