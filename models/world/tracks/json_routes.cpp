// Reads the two formats that are JSON: GeoJSON, and the plans of QGroundControl.
#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "engine/core/names.hpp"
#include "models/world/tracks/mavlink.hpp"
#include "models/world/tracks/readers.hpp"
#include "models/world/tracks/values.hpp"

namespace simrun {
namespace {

using Json = nlohmann::json;

constexpr int max_json_depth = 64;

void refuse_deep_json(std::string_view text, const Track& track) {
  int depth = 0;
  bool is_in_string = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char next = text[at];
    if (next == '"') is_in_string = !is_in_string;
    if (next == '\\') ++at;
    if (is_in_string) continue;
    if (next == ']' || next == '}') --depth;
    if ((next == '[' || next == '{') && ++depth > max_json_depth) {
      track.refuse(fmt::format("it nests deeper than the limit of {}", max_json_depth));
    }
  }
}

/// Returns null if there is no such member.
const Json& json_member(const Json& object, std::string_view key) {
  static const Json absent;
  const auto found = object.find(key);
  return found == object.end() ? absent : *found;
}

const Json::array_t& json_items(const Json& list) {
  static const Json::array_t none;
  return list.is_array() ? list.get_ref<const Json::array_t&>() : none;
}

std::string json_text(const Json& value) {
  return value.is_string() ? value.get<std::string>() : "";
}

/// Null gives `unset`. Some exporters put their numbers in quotes.
double json_number(const Json& value, const Track& track) {
  if (value.is_null()) return unset;
  if (value.is_number()) return value.get<double>();
  const auto number = parse_decimal(json_text(value));
  if (!number) track.refuse("expected a number, not " + in_quotes(value.dump()));
  return *number;
}

/// The first three numbers of a list; those that it lacks are `unset`.
std::array<double, 3> json_triple(const Json& list, const Track& track) {
  if (!list.is_null() && (!list.is_array() || list.size() == 1))
    track.refuse(in_quotes(list.dump()) + " is not a position");
  std::array<double, 3> values{unset, unset, unset};
  for (std::size_t index = 0; index < std::min(list.size(), values.size()); ++index) {
    values[index] = json_number(list[index], track);
  }
  return values;
}

struct GeoJsonShapes {
  struct Line {
    const Json* positions;
    const Json* times;
  };
  std::vector<Line> lines;
  std::vector<const Json*> points;
  bool has_areas = false;

  /// `times` is where converters from GPX keep the times of a feature's positions.
  void gather(const Json& object, const Json& times) {
    const std::string type = lower_case(json_text(json_member(object, "type")));
    const Json& coordinates = json_member(object, "coordinates");
    if (type == "linestring") lines.push_back({&coordinates, &times});
    if (type == "point") points.push_back(&coordinates);
    for (std::size_t part = 0; part < json_items(coordinates).size(); ++part) {
      if (type == "multipoint") points.push_back(&coordinates[part]);
      if (type == "multilinestring")
        lines.push_back(
            {&coordinates[part], part < json_items(times).size() ? &times[part] : &times});
    }
    has_areas = has_areas || type.ends_with("polygon");
    if (type == "feature") {
      const Json& properties = json_member(object, "properties");
      const Json& newer = json_member(json_member(properties, "coordinateProperties"), "times");
      gather(json_member(object, "geometry"),
             newer.is_null() ? json_member(properties, "coordTimes") : newer);
    }
    for (const std::string_view key : {"features", "geometries"}) {
      for (const Json& part : json_items(json_member(object, key))) gather(part, times);
    }
  }
};

/// Older GeoJSON, which QGIS still writes, may name a system of coordinates by its EPSG code.
bool has_geographic_crs(const Json& root, const Track& track) {
  const Json& properties = json_member(json_member(root, "crs"), "properties");
  const std::string name = json_text(json_member(properties, "name"));
  if (name.empty() || name.find("CRS84") != std::string::npos) return true;
  const double code = parse_decimal(name.substr(name.find_last_of(":/") + 1)).value_or(0);
  // WGS84 in two and three dimensions, and datums that lie within metres of it.
  for (const double geographic : {4326, 4979, 4258, 4269, 4283, 4167, 4612, 4674, 6668, 7844}) {
    if (code == geographic) return true;
  }
  // The UTM zones of WGS84 north and south, ETRS89 and NAD83, and the British and Swiss grids.
  for (const auto& [first, last] : {std::pair(32601, 32660),
                                    {32701, 32760},
                                    {25828, 25838},
                                    {26901, 26923},
                                    {27700, 27700},
                                    {2056, 2056}}) {
    if (code >= first && code <= last) return false;
  }
  track.refuse(fmt::format("its coordinates are in {}; export it in WGS84 (EPSG:4326) or UTM",
                           in_quotes(name)));
}

void read_geojson(const Json& root, Track& track, Warnings& warnings) {
  track.is_geographic = has_geographic_crs(root, track);
  track.is_planned = !track.is_geographic;
  const Json no_times;
  GeoJsonShapes shapes;
  shapes.gather(root, no_times);
  const auto add = [&](const Json& position, const Json& time) {
    const auto [east, north, elevation_m] = json_triple(position, track);
    track.add({east, north, elevation_m, parse_timestamp_s(json_text(time))});
  };
  for (const auto& [positions, times] : shapes.lines) {
    track.is_interrupted = true;
    for (std::size_t index = 0; index < json_items(*positions).size(); ++index) {
      add((*positions)[index], index < json_items(*times).size() ? (*times)[index] : no_times);
    }
  }
  track.warn_if_joined(shapes.lines.size(), "lines", warnings);
  if (!track.points.empty()) return;
  for (const Json* position : shapes.points) add(*position, no_times);
  if (track.points.empty() && shapes.has_areas) track.refuse("holds areas, but no line or point");
}

void gather_plan_items(const Json& list, std::vector<MavlinkItem>& items, const Track& track) {
  for (const Json& entry : json_items(list)) {
    if (json_text(json_member(entry, "type")) == "ComplexItem") {
      const Json& own = json_member(json_member(entry, "TransectStyleComplexItem"), "Items");
      if (json_items(own).empty()) {
        track.refuse(fmt::format("the pattern {} does not list its waypoints",
                                 in_quotes(json_text(json_member(entry, "complexItemType")))));
      }
      gather_plan_items(own, items, track);
      continue;
    }
    MavlinkItem item{json_number(json_member(entry, "doJumpId"), track),
                     json_number(json_member(entry, "command"), track),
                     json_number(json_member(entry, "frame"), track)};
    const Json::array_t& params = json_items(json_member(entry, "params"));
    for (std::size_t index = 0; index < std::min(params.size(), item.params.size()); ++index) {
      item.params[index] = json_number(params[index], track);
    }
    // Older plans keep the last three parameters apart.
    if (const Json& place = json_member(entry, "coordinate"); !place.is_null()) {
      std::ranges::copy(json_triple(place, track), item.params.begin() + 4);
    } else if (params.size() != item.params.size()) {
      track.refuse(fmt::format("item {} needs seven params", items.size() + 1));
    }
    items.push_back(item);
  }
}

void read_qgroundcontrol_plan(const Json& mission, Track& track, Warnings& warnings) {
  std::vector<MavlinkItem> items;
  gather_plan_items(json_member(mission, "items"), items, track);
  const auto [latitude, longitude, altitude_m] =
      json_triple(json_member(mission, "plannedHomePosition"), track);
  play_mavlink_mission({longitude, latitude, altitude_m}, items, track, warnings);
}

}  // namespace

void read_json_route(std::string_view text, Track& track, Warnings& warnings) {
  refuse_deep_json(text, track);
  Json root;
  try {
    root = Json::parse(text, nullptr, true, true);
  } catch (const Json::exception& error) {
    std::string_view problem = error.what();
    take_until(problem, " ");  // The library's own number for the error means nothing to users.
    track.refuse(fmt::format("not valid JSON: {}", problem.substr(0, problem.find("; last read"))));
  }
  if (json_text(json_member(root, "fileType")) == "Plan")
    return read_qgroundcontrol_plan(json_member(root, "mission"), track, warnings);
  const std::string type = json_text(json_member(root, "type"));
  if (type == "Topology") track.refuse("this is TopoJSON; convert it to GeoJSON");
  if (type.empty()) track.refuse("this is JSON, but neither GeoJSON nor a QGroundControl plan");
  read_geojson(root, track, warnings);
}

}  // namespace simrun
