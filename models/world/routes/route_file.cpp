#include "models/world/routes/route_file.hpp"

#include "engine/scenario/program.hpp"
#include "models/messages/mission.hpp"
#include "models/physics/kinematics.hpp"
#include "models/world/local_frame.hpp"
#include "models/world/routes/file_route.hpp"
#include "models/world/site.hpp"

namespace simrun {
namespace {

/// What the files of a scenario's routes say, for all its cases.
struct RouteFiles {
  std::vector<bool> is_from_file;  ///< For each event, whether its route comes from a file.
  std::optional<GeoPoint> origin;
  // Which parts of the start pose the scenario leaves out.
  bool lacks_position = false;
  bool lacks_heading = false;
};

Paged<AutoDriveCommand> route_of(const Event& event, const Script& script) {
  return as_received<AutoDriveCommand>(&script.payloads[event.offset], event.pages);
}

/// The event that first sends the vehicle anywhere.
const Event* first_journey(const Script& script) {
  const Event* first = nullptr;
  for (const Event& event : script.events) {
    const bool is_journey = event.message_id == AutoDriveCommand::info.id ||
                            event.message_id == MissionCommand::info.id;
    if (is_journey && (first == nullptr || to_ticks(event.at_s) < to_ticks(first->at_s)))
      first = &event;
  }
  return first;
}

/// Puts the vehicle on the first node, facing the next one that is elsewhere.
void place_vehicle(const Paged<AutoDriveCommand>& command, bool sets_heading,
                   VehicleParams& vehicle) {
  const auto start = target_of(command, 0);
  vehicle.x_m = start[0];
  vehicle.y_m = start[1];
  for (std::size_t node = 1; sets_heading && node < command.size(); ++node) {
    const auto next = target_of(command, node);
    if (next == start) continue;
    vehicle.heading_rad = math::atan2(next[1] - start[1], next[0] - start[0]);
    return;
  }
}

/// The nodes were laid out round the place of the earliest event, and a sweep may reorder events.
void assume_same_origin(FileReading& reading) {
  reading.assume([places = places_of_events(reading.draft())](const Scenario& scenario) {
    const auto delivery = [&](const EventPlace& one) {
      return std::pair(to_ticks(scenario.script->events[one.event].at_s), one.event);
    };
    const GeoPoint& first = std::ranges::min_element(places, {}, delivery)->place;
    const GeoPoint& origin = places[0].place;
    return first.latitude == origin.latitude && first.longitude == origin.longitude &&
           first.altitude == origin.altitude;
  });
}

}  // namespace

void RouteFile::read_files(FileReading& reading) {
  const Script& script = *reading.scenario().script;
  Draft& draft = reading.draft();
  RouteFiles files{std::vector<bool>(script.events.size())};
  for (std::size_t index = 0; index < script.events.size(); ++index) {
    const Event& event = script.events[index];
    if (event.message_id != AutoDriveCommand::info.id) continue;
    const Node& table = draft.root.find("event")->items[index];
    const Node* file = table.find("file");
    if (file == nullptr) continue;
    Warnings given_before;
    FileRoute route = read_file_route(*file, draft, given_before, cleaning_asked_by(table));
    files.is_from_file[index] = true;
    if (route.origin) files.origin = route.origin;
    make_route_known(route_of(event, script)->route_name, std::move(route), *file, reading);
  }
  if (std::ranges::count(files.is_from_file, true) == 0) return;

  const Node* vehicle = draft.root.find("vehicle");
  const auto lacks = [&](const char* key) { return !vehicle || vehicle->find(key) == nullptr; };
  files.lacks_position = lacks("x_m") && lacks("y_m");
  files.lacks_heading = lacks("heading_rad");
  if (files.lacks_position) reading.will_derive<VehicleParams>();
  if (files.origin && !reading.scenario().gives<SiteParams>()) {
    reading.will_derive<SiteParams>();
    assume_same_origin(reading);
  }
  reading.attach(std::move(files));
}

bool RouteFile::used(const Scenario& scenario) { return has_known_routes(scenario); }

void RouteFile::derive_values(Scenario& scenario) {
  if (scenario.attachment<RouteFiles>() == nullptr) return;
  const RouteFiles& files = *scenario.attachment<RouteFiles>();
  if (files.origin) scenario.edit_params<SiteParams>() = {*files.origin};
  if (!files.lacks_position) return;
  auto& vehicle = scenario.edit_params<VehicleParams>();
  vehicle.x_m = vehicle.y_m = 0;
  if (files.lacks_heading) vehicle.heading_rad = 0;
  const Script& script = *scenario.script;
  const Event& first = *first_journey(script);
  if (files.is_from_file[&first - script.events.data()]) {
    place_vehicle(route_of(first, script), files.lacks_heading, vehicle);
  }
}

void RouteFile::on(const Paged<AutoDriveCommand>& command, Port& port) {
  if (port.vehicle.supervision.holds_routes && port.sender() == outside) return;
  if (is_driving()) ++replaced_routes_;
  command_ = command;
  node_ = 0;
  known_ = {command, port.scenario()};
  follow_slope(port);
}

void RouteFile::on(const RouteLeg& leg, Port& port) {
  if (!leg.reached && replaced_routes_ > 0) {
    --replaced_routes_;
    return;
  }
  node_ = leg.reached ? leg.node + 1 : command_.size();
  follow_slope(port);
}

bool RouteFile::is_reversing_to_node(const Port& port) const {
  const auto [x_m, y_m] = target_of(command_, node_);
  const auto& pose = port.vehicle.plant.pose;
  return port.vehicle.motor.status.speed_rpm < 0 &&
         (x_m - port.now().x_m) * pose.cos + (y_m - port.now().y_m) * pose.sin < 0;
}

// The way to the first node is no part of the file. A Slope rises towards the vehicle's nose.
void RouteFile::follow_slope(Port& port) {
  Slope slope;
  const double percent = known_.slope_percent(node_, port.scenario());
  if (is_set(percent) && node_ > 0 && is_driving()) {
    slope = {is_reversing_to_node(port) ? -percent : percent, true};
  }
  if (slope.is_active == slope_.is_active && slope.incline_percent == slope_.incline_percent)
    return;
  slope_ = slope;
  port.publish(slope);
}

}  // namespace simrun
