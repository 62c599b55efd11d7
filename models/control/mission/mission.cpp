#include "models/control/mission/mission.hpp"

#include <cmath>
#include <vector>

#include "engine/scenario/draft.hpp"
#include "models/control/autopilot/guidance.hpp"
#include "models/world/site.hpp"

namespace simrun {
namespace {

// Telemetry is rounded to about a tenth of a millimetre, which hides the projection's last digits.
constexpr double steps_per_deg = 1e9;
constexpr double steps_per_m = 1e4;

// Adding 0 turns -0 into 0.
double rounded(double value, double steps) { return std::round(value * steps) / steps + 0.0; }

decltype(auto) command_of(const Event& event, const Script& script) {
  return as_received<MissionCommand>(&script.payloads[event.offset], event.pages);
}

/// The position of the station that the scenario sends first.
std::optional<GeoPoint> first_station(const Script& script) {
  const Event* first = nullptr;
  for (const Event& event : script.events) {
    if (event.message_id != MissionCommand::info.id || command_of(event, script).size() == 0)
      continue;
    if (first == nullptr || to_ticks(event.at_s) < to_ticks(first->at_s)) first = &event;
  }
  if (first == nullptr) return std::nullopt;
  return command_of(*first, script)[0].position;
}

bool is_same_stop(const Station& a, const Station& b) {
  return a.name == b.name && (!a.name.empty() || (a.position.latitude == b.position.latitude &&
                                                  a.position.longitude == b.position.longitude));
}

std::string out_of_reach(const Station& station) {
  return fmt::format("station {} is over {} km from the origin", in_quotes(station.name.view()),
                     LocalFrame::reach_m / 1000);
}

/// The tick at which an obstacle or an outage ends, given that it would have ended at `until`
/// before `interruption` arrived.
Tick extended_end_tick(Tick until, const Interruption& interruption, Tick now) {
  if (!is_set(interruption.duration_s)) return never;
  return interruption.duration_s == 0 ? now
                                      : std::max(until, now + to_ticks(interruption.duration_s));
}

}  // namespace

bool Mission::used(const Scenario& scenario) {
  return scenario.gives<MissionParams>() || scenario.sends<MissionCommand>() ||
         scenario.sends<Obstacle>() || scenario.sends<LinkOutage>();
}

// A station that is too far away only causes a warning, because the recording of a live session
// that was sent one must still run.
void Mission::review_scenario(const Scenario& scenario, Draft& draft) {
  const auto first = first_station(*scenario.script);
  if (!first) return;
  const LocalFrame frame(scenario.gives<SiteParams>() ? scenario.params<SiteParams>() : *first);
  for (const Event& event : scenario.script->events) {
    if (event.message_id != MissionCommand::info.id) continue;
    const auto command = command_of(event, *scenario.script);
    for (std::size_t index = 0; index < command.size(); ++index) {
      if (frame.reaches(command[index].position)) continue;
      draft.warnings.push_back(
          located(draft.root.origin, "",
                  out_of_reach(command[index]) + ", and will put the mission in ERROR"));
      return;
    }
  }
}

void Mission::wake(Port& port) {
  follow_faults(port);
  follow_link(port);
  follow_obstacle(port);
  const MissionState moving = is_blocked_ ? MissionState::Obstacle : MissionState::Drive;
  if (is_under_way() && state_ != moving) enter(moving, port);
  if (port.tick() >= dwell_end(port)) end_dwell(port);
  if (port.tick() >= status_due(port)) report(port);
  set_alarms(port);
}

void Mission::set_alarms(Port& port) const {
  Tick next = std::min(status_due(port), dwell_end(port));
  for (const Tick end : {blocked_until_, link_down_until_}) {
    if (end > port.tick()) next = std::min(next, end);
  }
  port.sleep();
  port.wake_at(std::max(next, port.tick() + 1));
  // A pack that lets the vehicle drive on when it is empty does not lock the motor.
  if (!port.vehicle.is_pack_empty()) {
    port.wake_outside(port.now().soc_percent, std::numeric_limits<double>::min(), infinity);
  }
}

void Mission::on(const Paged<MissionCommand>& command, Port& port) {
  // The origin is not read from the script in advance. A live session could not do that, and its
  // recording must agree with it.
  if (!port.vehicle.origin() && command.size() > 0) {
    port.edit(port.vehicle.first_station) = {command[0].position};
  }
  if (!is_link_up_) {
    port.log(Severity::Warn, "a command is lost, as the link is down");
  } else if (has_fault_) {
    port.log(Severity::Warn, "a command is refused, as the fault has not cleared");
  } else if (port.sender() != port.self()) {
    obey(command, port);
  } else if (state_ == MissionState::InStop && stops_.size() > 1 &&
             is_same_stop(stops_[1], command[0])) {
    // The mission's own dispatcher means the next stop, even if that has the same name.
    move_on(port);
  }
  wake(port);
}

void Mission::obey(const Paged<MissionCommand>& command, Port& port) {
  if (command->action != MissionAction::Start || command.size() == 0)
    return cancel(MissionState::Idle, port);
  const bool is_same = !stops_.empty() && is_same_stop(stops_[0], command[0]);
  if (stops_.empty()) begin_tick_ = port.tick();
  stops_ = Stops(is_same ? stops_[0] : command[0], command);
  if (!is_same) depart(port);
}

void Mission::on(const Obstacle& obstacle, Port& port) {
  blocked_until_ = extended_end_tick(blocked_until_, obstacle, port.tick());
  wake(port);
}

void Mission::on(const LinkOutage& outage, Port& port) {
  link_down_until_ = extended_end_tick(link_down_until_, outage, port.tick());
  wake(port);
}

void Mission::on(const RouteEnded& ended, Port& port) {
  if (ended.requester.view() != name || !is_under_way()) return;
  if (ended.result == RouteResult::Complete) {
    arrive(port);
  } else if (ended.result == RouteResult::Missed) {
    fail("the stop cannot be reached", port);
  } else if (ended.result == RouteResult::LostMotor) {
    fail(why_lost_.view(), port);
  } else {
    fail("another route replaced its own", port);
  }
  wake(port);
}

void Mission::on(const MotorHandover& handover, Port& port) {
  if (!is_under_way()) return;
  const std::string reason = locks_.why_lost(handover, port);
  why_lost_ = std::string_view(reason);
}

void Mission::on(const MotorLock& lock, Port& port) {
  locks_.note(port.sender(), lock);
  follow_faults(port);
  if (lock.is_locked && state_ == MissionState::InStop) {
    break_off(locks_.why_lost({name, port.name_of(port.sender())}, port), port);
  }
  wake(port);
}

// At a stop the mission has no route to lose, so it watches the motor's commands itself.
void Mission::yield_stop(Port& port) {
  if (state_ != MissionState::InStop) return;
  break_off(locks_.why_lost({name, port.name_of(port.sender())}, port), port);
  wake(port);
}

// Ends the mission early. At the last stop, nothing is left undone.
void Mission::break_off(std::string_view reason, Port& port) {
  if (stops_.size() == 1) return cancel(MissionState::Idle, port);
  fail(reason, port);
}

double Mission::range_m(const Port& port) const {
  return Bearing{target_.east_m - port.now().x_m, target_.north_m - port.now().y_m}.range_m();
}

// The plane has no height, so altitude changes evenly on the way to each stop.
double Mission::altitude_m(const Port& port) const {
  const double from_m = is_set(altitude_m_) ? altitude_m_ : port.vehicle.origin()->altitude;
  if (!is_under_way() || leg_m_ == 0) return from_m;
  return std::lerp(target_altitude_m_, from_m, std::min(range_m(port) / leg_m_, 1.0));
}

void Mission::depart(Port& port) {
  const Station& stop = stops_[0];
  summary_.mission_time_s = unset;
  const LocalFrame frame(*port.vehicle.origin());
  if (!frame.reaches(stop.position)) return fail(out_of_reach(stop), port);
  altitude_m_ = altitude_m(port);
  target_ = frame.to_plane(stop.position);
  target_altitude_m_ = stop.position.altitude;
  leg_m_ = range_m(port);
  enter(port.tick() < blocked_until_ ? MissionState::Obstacle : MissionState::Drive, port);
  const Point2D node{static_cast<float>(target_.east_m), static_cast<float>(target_.north_m)};
  port.publish(AutoDriveCommand{
      .route_name = stop.name.view(),
      .mode = DriveMode::ManualTuning,
      .use_environment_tuning = port.params<MissionParams>().use_environment_tuning,
      .num_nodes = 1,
      .route = {ManeuverNode{node}}});
}

void Mission::move_on(Port& port) {
  stops_.drop_first();
  depart(port);
}

void Mission::arrive(Port& port) {
  ++summary_.stops_reached;
  altitude_m_ = target_altitude_m_;
  if (stops_.size() == 1) summary_.mission_time_s = to_seconds(port.tick() - begin_tick_);
  if (!is_link_up_) {
    // No command arrives during an outage, so the stops that follow are the next of this list.
    if (unheard_stops_++ == 0) before_outage_ = stops_;
  }
  next_dispatch_tick_ = 0;
  enter(MissionState::InStop, port);
}

Tick Mission::dwell_end(const Port& port) const {
  const auto& params = port.params<MissionParams>();
  const bool awaits_command = !params.dispatcher && is_link_up_ && stops_.size() > 1;
  if (state_ != MissionState::InStop || awaits_command) return never;
  return std::max(state_tick_ + to_ticks(params.dwell_s), next_dispatch_tick_);
}

void Mission::end_dwell(Port& port) {
  if (stops_.size() == 1) return cancel(MissionState::Idle, port);
  if (!is_link_up_) return move_on(port);  // The vehicle goes on with the stops that it knows.
  // Only one payload is sent. Sending all remaining stops each time would grow the log with the
  // square of their number.
  MissionCommand command{MissionAction::Start, stops_.route()};
  command.num_stations = stops_.copy(1, stops_.size(), command.stations);
  port.publish(command);
  // This prevents a second command while this one is on its way.
  next_dispatch_tick_ = port.tick() + 1;
}

void Mission::follow_faults(Port& port) {
  const bool is_empty = port.vehicle.is_pack_empty();
  const bool has_fault = is_empty || port.vehicle.is_overheated();
  if (std::exchange(has_fault_, has_fault) == has_fault) return;
  if (!has_fault) return cancel(MissionState::Idle, port);
  fail(is_empty ? "the pack is empty" : "the vehicle has overheated", port);
}

// This applies in every state, because an obstacle holds the vehicle whatever drives it.
void Mission::follow_obstacle(Port& port) {
  const bool is_blocked = port.tick() < blocked_until_;
  if (std::exchange(is_blocked_, is_blocked) == is_blocked) return;
  port.publish(is_blocked ? MotorLimit{0} : MotorLimit{});
}

void Mission::follow_link(Port& port) {
  const bool is_up = port.tick() >= link_down_until_;
  if (std::exchange(is_link_up_, is_up) == is_up) return;
  std::vector<MissionError> pages;
  for (std::size_t told = 0; told < unheard_stops_; told += pages.back().num_finished_stops) {
    MissionError& page = pages.emplace_back();
    page.num_finished_stops = before_outage_.copy(told, unheard_stops_, page.finished_stops);
  }
  unheard_stops_ = 0;
  if (!pages.empty()) port.publish(Paged<MissionError>(pages));
  report(port);
}

void Mission::fail(std::string_view reason, Port& port) {
  port.log(Severity::Error, "the mission is in ERROR: {}", reason);
  if (!is_set(summary_.mission_error_s)) summary_.mission_error_s = to_seconds(port.tick());
  cancel(MissionState::Error, port);
}

void Mission::cancel(MissionState state, Port& port) {
  if (is_under_way()) {
    altitude_m_ = altitude_m(port);
    port.publish(RouteCancel{});
  }
  stops_ = {};
  if (state != state_) enter(state, port);
}

void Mission::enter(MissionState state, Port& port) {
  if (state_ == MissionState::Obstacle) blocked_ticks_ += port.tick() - state_tick_;
  state_ = state;
  state_tick_ = port.tick();
  report(port);
}

bool Mission::is_under_way() const {
  return state_ == MissionState::Drive || state_ == MissionState::Obstacle;
}

// Periodic reports are counted from tick 0, and reports of changes do not shift them.
Tick Mission::status_due(const Port& port) const {
  const Tick period = to_ticks(port.params<MissionParams>().status_every_s);
  return status_tick_ ? (*status_tick_ / period + 1) * period : 0;
}

void Mission::report(Port& port) {
  status_tick_ = port.tick();
  MissionStatus status{state_, is_link_up_};
  if (port.vehicle.origin()) {
    const GeoPoint ground =
        LocalFrame(*port.vehicle.origin()).ground_at(port.now().x_m, port.now().y_m);
    status.telemetry.position = {rounded(ground.latitude, steps_per_deg),
                                 rounded(ground.longitude, steps_per_deg),
                                 rounded(altitude_m(port), steps_per_m)};
  }
  status.telemetry.speed = std::abs(port.vehicle.speed_mps());
  status.telemetry.fuel = std::clamp(port.now().soc_percent / 100, 0.0, 1.0);
  if (!stops_.empty()) {
    status.next_stop = stops_[0];
    status.stop_x_m = target_.east_m;
    status.stop_y_m = target_.north_m;
  }
  port.publish(status);
}

Mission::Summary Mission::summary(const Port& port) const {
  Summary summary = summary_;
  const Tick held_now = state_ == MissionState::Obstacle ? port.tick() - state_tick_ : 0;
  summary.mission_blocked_s = to_seconds(blocked_ticks_ + held_now);
  return summary;
}

}  // namespace simrun
