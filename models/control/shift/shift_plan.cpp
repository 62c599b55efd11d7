// Resolves a shift's names and reads its route files, once for all cases.
#include "engine/input/key_path.hpp"
#include "engine/scenario/field_writer.hpp"
#include "engine/scenario/program.hpp"
#include "models/control/shift/shift.hpp"
#include "models/physics/charger.hpp"
#include "models/world/tracks/formats.hpp"

namespace simrun {
namespace {

std::size_t find_place(const PlaceName& name, const std::string& key, const Scenario& scenario) {
  std::vector<std::string_view> known;
  for (const NamedPlace& place : scenario.params<PlacesParams>().all()) {
    if (place.name == name) return known.size();
    known.push_back(place.name.view());
  }
  throw KeyError(
      key, fmt::format("unknown place {}; {}", in_quotes(name.view()),
                       known.empty() ? "name it in [places]" : suggestion(name.view(), known)));
}

bool is_on_earth(const NamedPlace& place) {
  return is_set(place.latitude) && is_set(place.longitude);
}

/// The first place on Earth that the shift names, in [places] or else in a stop's file.
std::optional<GeoPoint> first_place_on_earth(const Scenario& scenario, const Draft& draft) {
  for (const NamedPlace& place : scenario.params<PlacesParams>().all()) {
    if (is_on_earth(place)) return GeoPoint{place.latitude, place.longitude};
  }
  for (const ShiftStop& stop : scenario.params<ShiftParams>().all_stops()) {
    if (stop.file.empty()) continue;
    const Inputs::File& file = draft.inputs.at(stop.file.view());
    Warnings given_later;
    const Track track = read_track(*file.bytes, file.path, given_later);
    if (track.is_geographic) return track.points[0].on_earth();
  }
  return std::nullopt;
}

/// Returns the origin that the shift has to supply, if any.
std::optional<GeoPoint> own_origin(const Scenario& scenario, const Draft& draft) {
  if (draft.root.find("site") != nullptr) return std::nullopt;
  const std::optional<GeoPoint> origin = first_place_on_earth(scenario, draft);
  if (origin && draft.root.find("event") != nullptr && !places_of_events(draft, 1).empty()) {
    throw KeyError("shift",
                   "names places on Earth, and so does an event; add a [site] as their origin");
  }
  return origin;
}

void refuse_far_places(const Scenario& scenario, const GeoPoint& origin) {
  const LocalFrame frame(origin);
  for (const NamedPlace& place : scenario.params<PlacesParams>().all()) {
    if (!is_on_earth(place) || frame.reaches({place.latitude, place.longitude})) continue;
    throw KeyError(member_path("places", place.name.view()),
                   fmt::format("is over {} km from the origin ({}, {})", LocalFrame::reach_m / 1000,
                               origin.latitude, origin.longitude));
  }
}

ShiftPlan::Way way_to_stop(std::size_t index, const GeoPoint& origin, FileReading& reading) {
  const Scenario& scenario = reading.scenario();
  const ShiftStop& stop = scenario.params<ShiftParams>().stops[index];
  const std::string key = element_path("shift.stops", index);
  ShiftPlan::Way way{find_place(stop.at, key + ".at", scenario)};
  for (const Waypoint& point : stop.waypoints()) {
    const std::string via_key = element_path(key + ".via", way.via_places.size());
    way.via_places.emplace_back();
    if (!point.place.empty()) way.via_places.back() = find_place(point.place, via_key, scenario);
  }
  if (stop.file.empty()) return way;
  if (stop.num_via > 0) throw KeyError(key + ".via", "cannot go with file");
  // A file is laid out round its draft's [site], which the scenario itself may not have.
  Draft& draft = reading.draft();
  Draft sited{Node::table(), draft.inputs};
  sited.root.set("site", to_node(type_of<GeoPoint>, reinterpret_cast<const std::byte*>(&origin)));
  way.route = read_file_route(nearest_node(draft.root, key + ".file"), sited, draft.warnings);
  return way;
}

}  // namespace

void Shift::read_files(FileReading& reading) {
  const Scenario& scenario = reading.scenario();
  Draft& draft = reading.draft();
  if (!used(scenario)) {
    if (const Node* places = draft.root.find("places")) {
      draft.warnings.push_back(
          located(places->origin, "places", "has no effect without a [shift]"));
    }
    return;
  }
  ShiftPlan plan{.origin = own_origin(scenario, draft)};
  if (plan.origin) reading.will_derive<SiteParams>();
  const GeoPoint origin = plan.origin.value_or(scenario.params<SiteParams>());
  refuse_far_places(scenario, origin);
  for (std::size_t index = 0; index < scenario.params<ShiftParams>().num_stops; ++index) {
    plan.to_stops.push_back(way_to_stop(index, origin, reading));
  }
  if (const PlaceName& at = scenario.params<ChargerParams>().at; !at.empty()) {
    plan.to_charger = {find_place(at, "charger.at", scenario)};
  }
  reading.attach(std::move(plan));
  reading.attach(WillSend<StartCharging>{});
  const auto has_load = [](const Node& stop) { return stop.find("extra_load_w") != nullptr; };
  if (std::ranges::any_of(nearest_node(draft.root, "shift.stops").items, has_load)) {
    reading.attach(WillSend<ExtraLoad>{});
  }
}

void Shift::derive_values(Scenario& scenario) {
  const auto& origin = scenario.attachment<ShiftPlan>()->origin;
  if (origin) scenario.edit_params<SiteParams>() = {*origin};
}

}  // namespace simrun
