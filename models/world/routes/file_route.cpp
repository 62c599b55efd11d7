#include "models/world/routes/file_route.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/core/error.hpp"
#include "engine/input/key_path.hpp"
#include "engine/scenario/field_reader.hpp"
#include "models/messages/mission.hpp"
#include "models/world/routes/slopes.hpp"
#include "models/world/tracks/formats.hpp"
#include "models/world/tracks/ground.hpp"

namespace simrun {
namespace {

// At this distance from 0, a node's single precision is an eighth of a metre.
constexpr double farthest_node_m = 2'000'000;

struct ParsedFile {
  std::weak_ptr<const std::string> bytes;
  Cleaning cleaning;
  Track track;
  Warnings warnings;
};

/// The origin, the nodes, the slopes and each variant of a sweep all ask for a file, so it is
/// parsed once for as long as its bytes live. The result is valid until the next call.
const Track& track_in(const Node& file, Cleaning cleaning, const Draft& draft, Warnings& warnings) {
  file.expect(Node::Kind::Text, "file");
  const Inputs::File& kept = draft.inputs.at(file.text);
  thread_local std::vector<ParsedFile> parsed;
  std::erase_if(parsed, [](const ParsedFile& one) { return one.bytes.expired(); });
  auto known = std::ranges::find_if(parsed, [&](const ParsedFile& one) {
    return one.bytes.lock() == kept.bytes && one.cleaning == cleaning;
  });
  if (known == parsed.end()) {
    Warnings own;
    Track track = read_track(*kept.bytes, kept.path, own);
    clean_track(track, cleaning, own);
    known = parsed.insert(known, {kept.bytes, cleaning, std::move(track), std::move(own)});
  }
  warnings.insert(warnings.end(), known->warnings.begin(), known->warnings.end());
  return known->track;
}

/// An invalid time is not refused here, but when its event is read.
Tick first_tick(const Node& event) {
  const Node* at_s = event.find("at_s");
  const bool is_good = at_s != nullptr && at_s->number >= 0 && at_s->number <= max_time_s;
  return is_good ? to_ticks(at_s->number) : 0;
}

/// Returns the first place on Earth that an event names. Warnings come later, when the event is
/// read.
std::optional<GeoPoint> first_place(Node event, const std::string& path, const Draft& draft) {
  const Node* send = event.find("send");
  if (send == nullptr) return std::nullopt;
  Draft scratch{.inputs = draft.inputs};
  if (equal_ignoring_case(send->text, MissionCommand::info.name)) {
    MissionCommand::expand(event, scratch);
    for (const std::string_view key : {"stations", "stops"}) {
      const Node* list = event.find(key);
      if (list == nullptr || list->items.empty()) continue;
      return read_as<Station>(list->items[0], element_path(member_path(path, key), 0)).position;
    }
  }
  const Node* file = event.find("file");
  if (file != nullptr && equal_ignoring_case(send->text, AutoDriveCommand::info.name)) {
    const Track& track = track_in(*file, cleaning_asked_by(event), draft, scratch.warnings);
    if (track.is_geographic) return track.points[0].on_earth();
  }
  return std::nullopt;
}

GeoPoint origin_for(const Node& file, const Draft& draft) {
  if (const Node* site = draft.root.find("site")) return read_as<GeoPoint>(*site, "site");
  const std::vector<EventPlace> places = places_of_events(draft, 1);
  if (places.empty()) file.refuse("file", "its latitudes and longitudes need a [site] here");
  return places[0].place;
}

/// Far from the origin, the plane cannot keep lengths in all directions.
void warn_if_stretched(const Track& track, const std::vector<Point2D>& nodes, Warnings& warnings) {
  constexpr double tolerance = 0.001;
  const std::vector<double> chords_m = legs_m(places_of(track));
  double ground_m = 0;
  double plane_m = 0;
  for (std::size_t node = 1; node < nodes.size(); ++node) {
    const double angle_rad = chords_m[node] / LocalFrame::mean_radius_m;
    ground_m += chords_m[node] * (1 + angle_rad * angle_rad / 24);
    plane_m += distance_m({nodes[node - 1].x, nodes[node - 1].y}, {nodes[node].x, nodes[node].y});
  }
  if (plane_m <= (1 + tolerance) * ground_m) return;
  warnings.push_back(
      fmt::format("{}: so far from the origin, the route comes out {:.2f} % too "
                  "long; put [site] near its middle",
                  track.file_name, 100 * (plane_m / ground_m - 1)));
}

void lay_out_geographic(const Track& track, const GeoPoint& origin, FileRoute& route,
                        Warnings& warnings) {
  const LocalFrame frame(origin);
  bool is_far = false;
  for (const TrackPoint& point : track.points) {
    const auto [east_m, north_m, up_m] = frame.to_plane(point.on_earth());
    const double from_origin_m = distance_m({}, {east_m, north_m, up_m});
    if (from_origin_m > farthest_node_m) {
      track.refuse(
          fmt::format("point {} (latitude {}, longitude {}) is over {} km from the origin ({}, {})",
                      route.nodes.size() + 1, point.north, point.east, farthest_node_m / 1000,
                      origin.latitude, origin.longitude));
    }
    is_far = is_far || from_origin_m > LocalFrame::reach_m;
    route.nodes.push_back({static_cast<float>(east_m), static_cast<float>(north_m)});
  }
  if (is_far) warn_if_stretched(track, route.nodes, warnings);
}

/// Floats would round a UTM northing to half a metre. Such nodes count from the whole kilometres of
/// the first, which a float holds exactly.
void lay_out_planar(const Track& track, FileRoute& route) {
  const TrackPoint& first = track.points[0];
  if (std::max(std::abs(first.east), std::abs(first.north)) > LocalFrame::reach_m) {
    route.offset = {static_cast<float>(std::round(first.east / 1000) * 1000),
                    static_cast<float>(std::round(first.north / 1000) * 1000)};
  }
  for (const TrackPoint& point : track.points) {
    const double x_m = point.east - route.offset.x;
    const double y_m = point.north - route.offset.y;
    if (std::max(std::abs(x_m), std::abs(y_m)) > farthest_node_m) {
      track.refuse(fmt::format("point {} ({}, {}) is over {} km from the first",
                               route.nodes.size() + 1, point.east, point.north,
                               farthest_node_m / 1000));
    }
    route.nodes.push_back({static_cast<float>(x_m), static_cast<float>(y_m)});
  }
}

Node node_of(const std::array<Vector3, 3>& transform, const Origin& origin) {
  Node rows = Node::array(origin);
  for (const auto& [x, y, z] : transform) {
    rows.items.push_back(Node::array(origin));
    for (const float value : {x, y, z}) {
      rows.items.back().items.push_back(Node::of_float(value, origin));
    }
  }
  return rows;
}

Node node_of(const Point2D& point, const Origin& origin) {
  Node position = Node::array(origin);
  position.items = {Node::of_float(point.x, origin), Node::of_float(point.y, origin)};
  Node node = Node::table(origin);
  node.set("target_pos", std::move(position));
  return node;
}

}  // namespace

std::vector<EventPlace> places_of_events(const Draft& draft, std::size_t most) {
  if (draft.root.find("event") == nullptr) return {};
  const std::vector<Node>& events = draft.root.find("event")->items;
  std::vector<std::size_t> order(events.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t index) { return first_tick(events[index]); });
  std::vector<EventPlace> places;
  for (const std::size_t index : order) {
    const auto place = first_place(events[index], element_path("event", index), draft);
    if (place) places.push_back({index, *place});
    if (places.size() == most) break;
  }
  return places;
}

Cleaning cleaning_asked_by(const Node& table) {
  const Node* as_written = table.find("as_written");
  if (as_written == nullptr) return Cleaning::Mend;
  as_written->expect(Node::Kind::Bool, "as_written");
  return as_written->integer != 0 ? Cleaning::AsWritten : Cleaning::Mend;
}

FileRoute read_file_route(const Node& file, Draft& draft, Warnings& warnings, Cleaning cleaning) {
  // This is a copy, as finding the origin may read other files.
  const Track track = track_in(file, cleaning, draft, warnings);
  FileRoute route;
  if (track.is_geographic) {
    route.origin = origin_for(file, draft);
    lay_out_geographic(track, *route.origin, route, warnings);
  } else {
    lay_out_planar(track, route);
  }
  const bool has_orders = std::ranges::any_of(track.points, [](const TrackPoint& point) {
    return is_set(point.speed_mps) || point.wait_s > 0;
  });
  std::vector<double> elevations_m;
  for (const TrackPoint& point : track.points) {
    elevations_m.push_back(point.elevation_m);
    if (!has_orders) continue;
    route.speeds_mps.push_back(point.speed_mps);
    route.waits_s.push_back(point.wait_s);
  }
  route.slopes_percent = slopes_percent(route.nodes, elevations_m);
  return route;
}

void AutoDriveCommand::expand(Node& event, Draft& draft) {
  const std::optional<Node> file = event.take("file");
  if (!file) return;
  if (const Node* own = event.find("route")) own->refuse("route", "cannot go with file");
  const FileRoute laid_out =
      read_file_route(*file, draft, draft.warnings, cleaning_asked_by(event));
  event.take("as_written");
  if (laid_out.offset.x != 0 || laid_out.offset.y != 0) {
    if (const Node* own = event.find("route_transform")) {
      own->refuse("route_transform", "cannot go with a file that starts over 100 km from 0");
    }
    event.set("route_transform", node_of(transform_adding(laid_out.offset), file->origin));
  }
  Node list = Node::array(file->origin);
  for (const Point2D& point : laid_out.nodes) list.items.push_back(node_of(point, file->origin));
  event.set("route", std::move(list));
  if (event.find("route_name") == nullptr) {
    const decltype(route_name) name = std::string_view(file->text);
    event.set("route_name", Node::of_text(name.view(), file->origin));
  }
}

}  // namespace simrun
