#include "models/world/routes/route_file.hpp"

#include "models/messages/mission.hpp"
#include "models/physics/kinematics.hpp"
#include "models/world/routes/file_route.hpp"
#include "models/world/site.hpp"

namespace simrun {
namespace {

struct HillyRoute {
  Text<32> name;
  FileRoute route;

  // A command has no room for a reference, and may come by way of another model.
  [[nodiscard]] bool is_in(const Paged<AutoDriveCommand>& command) const {
    if (command->route_name != name || command.size() != route.nodes.size()) return false;
    for (std::size_t node = 0; node < command.size(); ++node) {
      const Point2D& sent = command[node].target_pos;
      if (sent.x != route.nodes[node].x || sent.y != route.nodes[node].y) return false;
    }
    return true;
  }
};
using HillyRoutes = std::vector<HillyRoute>;

/// Only its name and nodes tell which file a command is from, so those must settle its slopes.
void add_route(HillyRoutes& routes, const Paged<AutoDriveCommand>& command, FileRoute route,
               const Node& file) {
  const auto twin = std::ranges::find_if(routes, [&](auto& one) { return one.is_in(command); });
  if (twin == routes.end()) {
    routes.push_back({command->route_name, std::move(route)});
  } else if (twin->route.slopes_percent != route.slopes_percent) {
    file.refuse("file", fmt::format("another route named {} has the same points at other "
                                    "elevations; give each its own route_name",
                                    in_quotes(command->route_name.view())));
  }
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

/// On the first node and facing the next that is elsewhere, unless `[vehicle]` says otherwise.
void place_vehicle(const Paged<AutoDriveCommand>& command, Scenario& scenario, const Draft& draft) {
  const Node* table = draft.root.find("vehicle");
  const auto gives = [&](const char* key) {
    return table != nullptr && table->find(key) != nullptr;
  };
  if (gives("x_m") || gives("y_m")) return;
  const RouteProgress route(command, 0, 0, {});
  auto& vehicle = scenario.edit_params<VehicleParams>();
  const auto start = route.target(0);
  vehicle.x_m = start[0];
  vehicle.y_m = start[1];
  if (gives("heading_rad")) return;
  for (std::size_t node = 1; node < command.size(); ++node) {
    const auto next = route.target(node);
    if (next == start) continue;
    vehicle.heading_rad = math::atan2(next[1] - start[1], next[0] - start[0]);
    return;
  }
}

}  // namespace

void RouteFile::load(Scenario& scenario, Draft& draft) {
  const Script& script = *scenario.script;
  const Event* first = first_journey(script);
  HillyRoutes hilly;
  for (std::size_t index = 0; index < script.events.size(); ++index) {
    const Event& event = script.events[index];
    const Node* file = draft.root.find("event")->items[index].find("file");
    if (event.message_id != AutoDriveCommand::info.id || file == nullptr) continue;
    Warnings given_before;
    FileRoute route = read_file_route(*file, draft, given_before);
    if (route.origin) {
      scenario.edit_params<SiteParams>() = {*route.origin};
      scenario.give<SiteParams>();
    }
    const auto command = as_received<AutoDriveCommand>(&script.payloads[event.offset], event.pages);
    if (&event == first) place_vehicle(command, scenario, draft);
    add_route(hilly, command, std::move(route), *file);
  }
  std::erase_if(hilly, [](const HillyRoute& one) { return one.route.slopes_percent.empty(); });
  if (!hilly.empty()) return scenario.attach(std::move(hilly));
  for (std::size_t model = 0; model < scenario.schema->models.size(); ++model) {
    if (scenario.schema->models[model].name == name) scenario.used[model] = false;
  }
}

void RouteFile::on(const Paged<AutoDriveCommand>& command, Port& port) {
  if (port.vehicle.holds_routes && port.sender() == outside) return;
  if (is_driving()) ++replaced_routes_;
  route_ = {command, 0, port.tick(), port.now()};
  node_ = 0;
  const HillyRoutes& routes = *port.scenario().attachment<HillyRoutes>();
  const auto known = std::ranges::find_if(routes, [&](auto& one) { return one.is_in(command); });
  slopes_percent_ = known == routes.end() ? nullptr : &known->route.slopes_percent;
  follow_slope(port);
}

void RouteFile::on(const RouteLeg& leg, Port& port) {
  if (!leg.reached && replaced_routes_ > 0) {
    --replaced_routes_;
    return;
  }
  node_ = leg.reached ? leg.node + 1 : route_.command().size();
  follow_slope(port);
}

bool RouteFile::is_reversing_to_node(const Port& port) const {
  const auto [x_m, y_m] = route_.target(node_);
  const auto& pose = port.vehicle.plant.pose;
  return port.vehicle.motor.speed_rpm < 0 &&
         (x_m - port.now().x_m) * pose.cos + (y_m - port.now().y_m) * pose.sin < 0;
}

// The way to the first node is no part of the file. A Slope rises towards the vehicle's nose.
void RouteFile::follow_slope(Port& port) {
  Slope slope;
  if (slopes_percent_ != nullptr && node_ > 0 && is_driving()) {
    const double percent = (*slopes_percent_)[node_];
    slope = {is_reversing_to_node(port) ? -percent : percent, true};
  }
  if (slope.is_active == slope_.is_active && slope.incline_percent == slope_.incline_percent)
    return;
  slope_ = slope;
  port.publish(slope);
}

}  // namespace simrun
