#include "models/world/routes/file_route.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "engine/core/error.hpp"
#include "engine/input/key_path.hpp"
#include "engine/scenario/field_reader.hpp"
#include "models/messages/mission.hpp"
#include "models/world/routes/slopes.hpp"
#include "models/world/routes/track.hpp"

namespace simrun {
namespace {

template <class Struct>
Struct read_as(const Node& table, const std::string& path) {
  Struct value;
  Slots unswept;
  FieldReader(reinterpret_cast<std::byte*>(&value), Slot::Area::Tables, 0, unswept)
      .read_struct(table, type_of<Struct>, 0, path);
  return value;
}

struct ParsedFile {
  std::weak_ptr<const std::string> bytes;
  Track track;
  Warnings warnings;
};

/// The origin, the nodes, the slopes and each variant of a sweep all ask for a file, so it is
/// parsed once for as long as its bytes live. The result is valid until the next call.
const Track& track_in(const Node& file, const Draft& draft, Warnings& warnings) {
  file.expect(Node::Kind::Text, "file");
  const Inputs::File& kept = draft.inputs.at(file.text);
  thread_local std::vector<ParsedFile> parsed;
  std::erase_if(parsed, [](const ParsedFile& one) { return one.bytes.expired(); });
  auto known = std::ranges::find(parsed, kept.bytes, [](auto& one) { return one.bytes.lock(); });
  if (known == parsed.end()) {
    Warnings own;
    Track track = read_track(*kept.bytes, kept.path, own);
    known = parsed.insert(known, {kept.bytes, std::move(track), std::move(own)});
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
    const Track& track = track_in(*file, draft, scratch.warnings);
    if (track.is_geographic) return track.points[0].on_earth();
  }
  return std::nullopt;
}

/// Precondition: an event has a geographic route.
GeoPoint origin_of(const Draft& draft) {
  if (const Node* site = draft.root.find("site")) return read_as<GeoPoint>(*site, "site");
  return places_of_events(draft, 1).at(0).place;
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

FileRoute read_file_route(const Node& file, Draft& draft, Warnings& warnings) {
  // This is a copy, as finding the origin may read other files.
  const Track track = track_in(file, draft, warnings);
  FileRoute route;
  if (track.is_geographic) route.origin = origin_of(draft);
  const LocalFrame frame(route.origin.value_or(GeoPoint{}));
  std::vector<double> elevations_m;
  for (const TrackPoint& point : track.points) {
    if (track.is_geographic && !frame.reaches(point.on_earth())) {
      throw InputError(fmt::format(
          "{}: point {} (latitude {}, longitude {}) is over {} km from the origin ({}, {})",
          draft.inputs.at(file.text).path, route.nodes.size() + 1, point.north, point.east,
          LocalFrame::reach_m / 1000, frame.origin().latitude, frame.origin().longitude));
    }
    const LocalPoint place = track.is_geographic ? frame.to_plane(point.on_earth())
                                                 : LocalPoint{point.east, point.north};
    route.nodes.push_back({static_cast<float>(place.east_m), static_cast<float>(place.north_m)});
    elevations_m.push_back(point.elevation_m);
  }
  route.slopes_percent = slopes_percent(route.nodes, elevations_m);
  return route;
}

void AutoDriveCommand::expand(Node& event, Draft& draft) {
  const std::optional<Node> file = event.take("file");
  if (!file) return;
  if (const Node* own = event.find("route")) own->refuse("route", "cannot go with file");
  Node list = Node::array(file->origin);
  for (const Point2D& point : read_file_route(*file, draft, draft.warnings).nodes) {
    list.items.push_back(node_of(point, file->origin));
  }
  event.set("route", std::move(list));
  if (event.find("route_name") == nullptr) {
    const decltype(route_name) name = std::string_view(file->text);
    event.set("route_name", Node::of_text(name.view(), file->origin));
  }
}

}  // namespace simrun
