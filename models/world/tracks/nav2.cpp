// Reads the YAML waypoints of Nav2: latitudes and longitudes, or the poses that RViz saves.
#include <fmt/core.h>
#include <yaml-cpp/depthguard.h>
#include <yaml-cpp/yaml.h>

#include "engine/core/error.hpp"
#include "models/world/tracks/readers.hpp"
#include "models/world/tracks/values.hpp"

namespace simrun {
namespace {

// The library takes about a hundred times the memory of the text.
constexpr std::size_t max_yaml_bytes = std::size_t{4} << 20U;

void add_nav2_waypoint(const YAML::Node& waypoint, Track& track) {
  const auto refusal = [&](std::string_view problem) {
    return InputError(fmt::format("{}:{}: {}", track.file_name, waypoint.Mark().line + 1, problem));
  };
  const auto number = [&](const YAML::Node& node, std::string_view name) {
    const double value =
        node.IsDefined() && node.IsScalar() ? parse_decimal(node.Scalar()).value_or(unset) : unset;
    if (!is_set(value)) throw refusal(fmt::format("a waypoint needs a number for its {}", name));
    return value;
  };
  // The limit keeps the time in proportion, as aliases can repeat one huge waypoint many times.
  constexpr std::size_t most_keys = 64;
  if (!waypoint.IsMap() || waypoint.size() > most_keys)
    throw refusal("a waypoint needs a latitude and a longitude, or a pose");
  const YAML::Node pose = waypoint["pose"];
  const bool is_pose = pose.IsDefined() && pose.IsSequence();
  if (track.points.empty()) track.is_geographic = !is_pose;
  if (is_pose == track.is_geographic) throw refusal("poses cannot go with latitudes");
  if (is_pose) return track.add({number(pose[0], "x"), number(pose[1], "y")});
  track.add({number(waypoint["longitude"], "longitude"), number(waypoint["latitude"], "latitude")});
}

}  // namespace

void read_nav2_waypoints(std::string_view text, Track& track) {
  if (text.size() > max_yaml_bytes) {
    track.refuse(
        fmt::format("it is larger than the limit of {} MiB for YAML", max_yaml_bytes >> 20U));
  }
  track.is_planned = true;
  try {
    const YAML::Node root = YAML::Load(std::string(text));
    const YAML::Node waypoints = root["waypoints"];
    for (const auto& entry : waypoints) {
      add_nav2_waypoint(waypoints.IsMap() ? entry.second : YAML::Node(entry), track);
    }
  } catch (const YAML::DeepRecursion& error) {
    track.refuse(fmt::format("it nests deeper than the limit of {}", error.depth()));
  } catch (const YAML::Exception& error) {
    throw InputError(
        fmt::format("{}:{}: not valid YAML: {}", track.file_name, error.mark.line + 1, error.msg));
  }
}

}  // namespace simrun
