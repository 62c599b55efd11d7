// What the autopilot makes of a scenario's routes before the run.
#include "engine/fields/value.hpp"
#include "engine/input/key_path.hpp"
#include "engine/scenario/program.hpp"
#include "models/control/autopilot/autopilot.hpp"
#include "models/physics/given_keys.hpp"
#include "models/physics/kinematics.hpp"
#include "models/physics/motor.hpp"

namespace simrun {
namespace {

/// The events whose routes name no mode, in a scenario that gives `autopilot.speed_mps`.
struct ModelessRoutes {
  std::vector<std::size_t> events;
};

/// No vehicle drives the route faster than this. It starts at the node `from`, and cuts each
/// corner by the whole arrival radius.
double least_route_time_s(const Paged<AutoDriveCommand>& route, std::array<double, 2> from,
                          const Scenario& scenario) {
  const auto& params = scenario.params<AutopilotParams>();
  const double mps_per_rpm = scenario.params<VehicleParams>().mps_per_rpm;
  double rpm = scenario.params<MotorParams>().max_rpm;
  // A region's speed may take the place of cruise_rpm.
  if (!route->use_environment_tuning || is_set(params.speed_mps)) {
    rpm = std::min(rpm, params.base_rpm(mps_per_rpm) * speed_factor(route->mode, route->p_gain));
  }
  double length_m = 0;
  for (std::size_t node = 0; node < route.size(); ++node) {
    const std::array<double, 2> to = target_of(route, node);
    const double leg_m = Bearing{to[0] - from[0], to[1] - from[1]}.range_m();
    // Skipping the nodes of a dense track keeps the radius from being taken off too often.
    if (leg_m < 50 * params.arrival_radius_m && node + 1 < route.size()) continue;
    length_m += std::max(leg_m - 2 * params.arrival_radius_m, 0.0);
    from = to;
  }
  return length_m / (rpm * mps_per_rpm);
}

void review_repeats(const Event& event, const Paged<AutoDriveCommand>& route,
                    const std::string& path, const Scenario& scenario, Draft& draft) {
  const double duration_s = scenario.params<RunSettings>().duration_s;
  const double last_s = is_set(event.until_s) ? std::min(event.until_s, duration_s) : duration_s;
  if (!is_set(event.every_s) || event.at_s + event.every_s > last_s || route.size() == 0) return;
  const auto& vehicle = scenario.params<VehicleParams>();
  // A later lap starts where the one before it ended.
  double needed_s = least_route_time_s(route, target_of(route, route.size() - 1), scenario);
  if (event.at_s == 0) {
    needed_s = std::max(needed_s, least_route_time_s(route, {vehicle.x_m, vehicle.y_m}, scenario));
  }
  if (needed_s <= event.every_s || std::isinf(needed_s)) return;
  warn_at(
      member_path(path, "every_s"),
      fmt::format("the route takes at least {:.4g} s, so after {:g} s it replaces itself before "
                  "it ends; a [shift] drives whole laps",
                  needed_s, event.every_s),
      draft);
}

}  // namespace

void Autopilot::read_files(FileReading& reading) {
  const Node& root = reading.draft().root;
  const Node* table = root.find(AutopilotParams::info.name);
  if (table == nullptr || table->find("speed_mps") == nullptr) return;
  ModelessRoutes routes;
  const std::vector<Event>& events = reading.scenario().script->events;
  for (std::size_t index = 0; index < events.size(); ++index) {
    if (events[index].message_id != AutoDriveCommand::info.id) continue;
    if (root.find("event")->items[index].find("mode") == nullptr) routes.events.push_back(index);
  }
  reading.attach(std::move(routes));
}

void AutoDriveCommand::complete(Node& event, const Scenario& scenario) {
  if (!is_set(scenario.params<AutopilotParams>().speed_mps) || event.find("mode") != nullptr)
    return;
  event.set("mode", Node::of_text(name_of(DriveMode::ManualTuning), event.origin));
}

// The default p_gain is 1, so such a route is driven at just `speed_mps`.
void Autopilot::derive_values(Scenario& scenario) {
  const auto* routes = scenario.attachment<ModelessRoutes>();
  if (routes == nullptr) return;
  const Field& mode = *find_field(type_of<AutoDriveCommand>, "mode");
  for (const std::size_t index : routes->events) {
    const Event event = scenario.script->events[index];
    for (std::size_t page = 0; page < event.pages; ++page) {
      const std::size_t offset = event.offset + page * sizeof(AutoDriveCommand) + mode.offset;
      // Storing may copy the script, which an earlier case has made needless.
      if (scenario.script->payloads[offset] == static_cast<std::byte>(DriveMode::ManualTuning))
        break;
      const Slot slot{Slot::Area::Payloads, index, offset, {&mode, mode.type}};
      slot.store(scenario, static_cast<double>(DriveMode::ManualTuning));
    }
  }
}

void Autopilot::review_scenario(const Scenario& scenario, Draft& draft) {
  const Script& script = *scenario.script;
  const std::size_t warnings_before = draft.warnings.size();
  constexpr std::size_t most_warnings = 5;
  for (std::size_t index = 0; index < script.events.size(); ++index) {
    const Event& event = script.events[index];
    if (event.message_id != AutoDriveCommand::info.id) continue;
    if (draft.warnings.size() >= warnings_before + most_warnings) return;
    const auto route = as_received<AutoDriveCommand>(&script.payloads[event.offset], event.pages);
    const std::string path = element_path("event", index);
    review_repeats(event, route, path, scenario, draft);
    if (route->mode != DriveMode::ManualTuning && route->p_gain != 1) {
      warn_at(member_path(path, "p_gain"), R"(has no effect: mode is not "ManualTuning")", draft);
    }
  }
}

}  // namespace simrun
