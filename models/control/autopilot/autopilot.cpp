#include "models/control/autopilot/autopilot.hpp"

#include "models/control/autopilot/straights.hpp"
#include "models/physics/kinematics.hpp"
#include "models/physics/motor.hpp"

namespace simrun {

constexpr Tick request_interval_ticks = to_ticks(0.5);
constexpr double steep_incline_percent = 5;

// Three or four manoeuvres reach any node; far more mean that the vehicle is going in circles.
constexpr int most_manoeuvres = 64;
constexpr double most_turning_rad = 8 * math::pi;

// Past this many nodes, the vehicle plans as if it had to stop.
constexpr std::size_t most_nodes_ahead = 256;

void Autopilot::react_to_change(Port& port) {
  if (is_driving_) wake(port);
}

void Autopilot::on(const Paged<AutoDriveCommand>& command, Port& port) {
  if (port.vehicle.supervision.holds_routes && port.sender() == outside) return;
  if (is_driving_) {
    give_up(Severity::Info, "a new route replaces this one", port);
    straighten(port);
    if (port.sender() != requester_) tell_requester(RouteResult::Replaced, port);
  }
  requester_ = port.sender();
  own_speed_mps_ = std::exchange(next_speed_mps_, unset);
  known_ = {command, port.scenario()};
  is_waiting_ = false;
  commanded_.reset();
  route_ = {command, port.vehicle.motor.status.cmd_id + 1, port.tick(), port.now()};
  route_time_s_ = unset;
  manoeuvres_ = 0;
  leg_heading_rad_ = port.now().heading_rad;
  judged_tick_ = port.tick();
  port.log(Severity::Info, "route '{}' of {} nodes begins", command->route_name.view(),
           command.size());
  if (command.size() == 0) {
    route_time_s_ = 0;
    stop_motor(port);
    port.publish(route_.status());
    tell_requester(RouteResult::Complete, port);
    return;
  }
  warn_if_clamped(port);
  is_driving_ = true;
  wake(port);
}

void Autopilot::warn_if_clamped(Port& port) const {
  const double rpm = wanted_rpm(port);
  const double max_rpm = port.params<MotorParams>().max_rpm;
  // A speed in m/s that is just at the limit may come out a last bit above it in rpm.
  if (rpm <= max_rpm + 1e-9) return;
  if (!is_stepless(port)) {
    return port.log(Severity::Warn, "{} rpm is clamped to motor.max_rpm, {}", rpm, max_rpm);
  }
  port.log(Severity::Warn,
           "{:g} m/s is clamped to {:g} m/s, motor.max_rpm times vehicle.mps_per_rpm",
           rpm * port.vehicle.mps_per_rpm(), max_rpm * port.vehicle.mps_per_rpm());
}

void Autopilot::on(const RouteCancel& /*cancel*/, Port& port) {
  if (!is_driving_ || port.sender() != requester_) return;
  stop_motor(port);
  give_up(Severity::Info, "cancelled", port);
}

void Autopilot::on(const MotorLimit& /*limit*/, Port& port) { react_to_change(port); }

void Autopilot::on(const InternalEnvData& /*conditions*/, Port& port) {
  if (is_driving_ && (route_.command()->use_environment_tuning || port.vehicle.dynamics.has_mass))
    wake(port);
}

void Autopilot::on(const MotorHandover& handover, Port& port) {
  if (!is_driving_ || handover.from.view() != name) return;
  give_up(Severity::Warn, locks_.why_lost(handover, port), port);
  tell_requester(RouteResult::LostMotor, port);
}

// Planning is many small steps, and a sweep of routes is faster with all of them inlined.
[[gnu::flatten]] void Autopilot::wake(Port& port) {
  if (is_waiting_) return keep_waiting(port);
  if (needs_region(port) && port.tick() >= next_request_tick_) {
    next_request_tick_ = port.tick() + request_interval_ticks;
    port.publish(
        InternalEnvRequest{static_cast<float>(port.now().x_m), static_cast<float>(port.now().y_m)});
    return;  // The reply brings the autopilot back here.
  }
  if (route_.command()->use_environment_tuning && port.vehicle.surroundings.is_in_region) {
    route_.note_region(port.vehicle.surroundings.conditions.region_id);
  }
  const std::size_t node = route_.leg().node;
  const Situation now = situation(port);
  if (std::exchange(judged_tick_, port.tick()) < port.tick()) judge_leg(now, port);
  if (is_driving_ && !is_waiting_) steer(route_.leg().node == node ? now : situation(port), port);
}

bool Autopilot::needs_region(const Port& port) const {
  return route_.command()->use_environment_tuning && !port.vehicle.surroundings.is_in_region;
}

Autopilot::Situation Autopilot::situation(const Port& port) const {
  const auto& params = port.params<AutopilotParams>();
  const auto& vehicle = port.params<VehicleParams>();
  const auto& pose = port.vehicle.plant.pose;
  const double dx_m = route_.leg().target_x_m - port.now().x_m;
  const double dy_m = route_.leg().target_y_m - port.now().y_m;
  return {{dx_m * pose.cos + dy_m * pose.sin, dy_m * pose.cos - dx_m * pose.sin},
          {std::min(wanted_rpm(port), port.vehicle.max_rpm()), vehicle.mps_per_rpm,
           vehicle.max_yaw_rate_rad_s, vehicle.min_turn_radius_m, params.arrival_radius_m,
           is_stepless(port)},
          {port.now().speed_mps, port.vehicle.dynamics.cornering_mps2, params.corner_cut_m,
           commanded_ && commanded_->kind == Manoeuvre::Kind::BackUp}};
}

// The speed in a plan's file comes before that of the model which sent the route.
double Autopilot::own_speed_mps(std::size_t node, const Port& port) const {
  const double planned_mps = known_.speed_mps(node, port.scenario());
  return is_set(planned_mps) ? planned_mps : own_speed_mps_;
}

bool Autopilot::is_stepless(const Port& port) const {
  return is_set(own_speed_mps(route_.leg().node, port)) ||
         is_set(port.params<AutopilotParams>().speed_mps);
}

double Autopilot::wanted_rpm(std::size_t node, const Port& port) const {
  const auto& command = route_.command();
  const EnvironmentData& conditions = port.vehicle.surroundings.conditions;
  const double factor = speed_factor(command->mode, command->p_gain);
  const bool is_tuned = command->use_environment_tuning;
  const double limit_rpm = is_tuned ? conditions.max_speed_rpm : 0;
  const double mps_per_rpm = port.vehicle.mps_per_rpm();
  const double own_mps = own_speed_mps(node, port);
  double rpm = is_set(own_mps) ? own_mps / mps_per_rpm
                               : port.params<AutopilotParams>().base_rpm(mps_per_rpm) * factor;
  // A region's limit only caps a speed in m/s, but it takes the place of cruise_rpm.
  if (limit_rpm > 0) {
    rpm = std::min(is_stepless(port) ? rpm : limit_rpm * factor, std::floor(limit_rpm));
  }
  if (is_tuned && conditions.incline_percent > steep_incline_percent) rpm /= 2;
  return is_stepless(port) ? rpm : lanes::round(rpm);
}

// There is none unless the vehicle will reach the node by going straight on.
std::optional<Bearing> Autopilot::course_if_straight(const Situation& now, const Port& port) const {
  const Bearing& target = now.target;
  const double reach_m = now.limits.reach_m();
  if (port.now().speed_mps < 0 || std::abs(target.left_m) > reach_m) return std::nullopt;
  if (target.ahead_m < 0 && target.range_m() > reach_m) return std::nullopt;
  const auto& pose = port.vehicle.plant.pose;
  return straight_course(route_, {pose.cos, pose.sin}, reach_m);
}

Manoeuvre Autopilot::plan(const Situation& now, const Port& port) const {
  const auto& [target, limits, momentum] = now;
  if (!port.vehicle.dynamics.has_mass) return plan_manoeuvre(target, limits);
  const Manoeuvre next = plan_with_inertia(target, limits, momentum);
  if (next.kind != Manoeuvre::Kind::Turn || next.rpm >= limits.cruise_rpm) return next;
  const std::optional<Bearing> course = course_if_straight(now, port);
  if (!course) return next;
  const auto& pose = port.vehicle.plant.pose;
  return rejoin_course(next, target, course->seen_along({pose.cos, pose.sin}), limits, momentum);
}

// The speed at the present node from which every later corner, and the end, can still be met.
double Autopilot::exit_speed_mps(const Situation& now, const Port& port) const {
  const Handling& limits = now.limits;
  const double braking_mps2 = port.vehicle.dynamics.braking_mps2;
  const std::size_t first = route_.leg().node;
  const std::size_t end = std::min(route_.node_count(), first + most_nodes_ahead);
  double x_m = route_.leg().target_x_m;
  double y_m = route_.leg().target_y_m;
  Bearing way{x_m - port.now().x_m, y_m - port.now().y_m};
  double exit_speed_squared = infinity;
  // Braking sheds this much squared speed between the present node and the corner.
  double spare_speed_squared = 0;
  const double cruise_mps = limits.cruise_rpm * limits.mps_per_rpm;
  for (std::size_t node = first + 1; node < end && spare_speed_squared < cruise_mps * cruise_mps;
       ++node) {
    if (known_.wait_s(node - 1, port.scenario()) > 0) break;
    if (is_set(known_.speed_mps(first, port.scenario())) ||
        is_set(known_.speed_mps(node, port.scenario()))) {
      const double leg_mps = wanted_rpm(node, port) * limits.mps_per_rpm;
      exit_speed_squared = std::min(exit_speed_squared, leg_mps * leg_mps + spare_speed_squared);
    }
    const auto [next_x_m, next_y_m] = route_.target(node);
    const Bearing leg{next_x_m - x_m, next_y_m - y_m};
    if (leg.range_m() <= limits.reach_m()) continue;
    double corner_mps = turning_speed_mps(leg.seen_along(way), limits, now.momentum);
    if (spare_speed_squared == 0 && corner_mps < cruise_mps) {
      if (const std::optional<Bearing> course = course_if_straight(now, port)) {
        corner_mps = turning_speed_mps(leg.seen_along(*course), limits, now.momentum);
      }
    }
    exit_speed_squared =
        std::min(exit_speed_squared, corner_mps * corner_mps + spare_speed_squared);
    spare_speed_squared += 2 * braking_mps2 * leg.range_m();
    way = leg;
    x_m = next_x_m;
    y_m = next_y_m;
  }
  return std::sqrt(std::min(exit_speed_squared, spare_speed_squared));
}

bool Autopilot::stops_at_node(const Port& port) const {
  const std::size_t node = route_.leg().node;
  return node + 1 == route_.node_count() || known_.wait_s(node, port.scenario()) > 0;
}

bool Autopilot::has_arrived(const Situation& now, const Port& port) const {
  // A vehicle without mass is slowed in its last tick instead.
  const double speed_mps = port.vehicle.dynamics.has_mass ? port.now().speed_mps : 0;
  if (speed_mps == 0 || !stops_at_node(port)) {
    return has_passed(now.target, now.limits, speed_mps);
  }
  return can_stop_at(now.target, now.limits, speed_mps, port.vehicle.dynamics.braking_mps2);
}

void Autopilot::judge_leg(const Situation& now, Port& port) {
  const bool is_lost = manoeuvres_ > most_manoeuvres ||
                       std::abs(port.now().heading_rad - leg_heading_rad_) > most_turning_rad;
  if (has_arrived(now, port)) {
    if (known_.wait_s(route_.leg().node, port.scenario()) > 0) return begin_wait(port);
    pass_node(port);
  } else if (port.tick() >= route_.deadline() || is_lost) {
    stop_motor(port);
    give_up(Severity::Error, is_lost ? "no manoeuvre reaches it" : "timeout", port);
    tell_requester(RouteResult::Missed, port);
  }
}

void Autopilot::begin_wait(Port& port) {
  straighten(port);
  port.publish(MotorSpeed{route_.status().cmd_id, 0});
  commanded_.reset();
  is_waiting_ = true;
  wait_end_tick_ = never;
  keep_waiting(port);
}

// A wait counts from when the vehicle stands, and belongs to the leg that ends there.
void Autopilot::keep_waiting(Port& port) {
  port.sleep();
  if (wait_end_tick_ == never) {
    if (port.vehicle.dynamics.has_mass && port.now().speed_mps != 0) return port.wake_in(1);
    const double wait_s = known_.wait_s(route_.leg().node, port.scenario());
    wait_end_tick_ = port.tick() + std::max<Tick>(to_ticks(wait_s), 1);
  }
  if (port.tick() < wait_end_tick_) return port.wake_at(wait_end_tick_);
  is_waiting_ = false;
  judged_tick_ = port.tick();
  pass_node(port);
  if (is_driving_) wake(port);
}

void Autopilot::pass_node(Port& port) {
  const double rpm_before = wanted_rpm(port);
  end_leg(true, port);
  if (!route_.status().route_complete) {
    if (wanted_rpm(port) != rpm_before) warn_if_clamped(port);
    return;
  }
  is_driving_ = false;
  route_time_s_ = to_seconds(port.tick() - route_.start_tick());
  port.log(Severity::Info, "route complete after {} s", route_time_s_);
  stop_motor(port);
  tell_requester(RouteResult::Complete, port);
}

void Autopilot::steer(const Situation& now, Port& port) {
  const Handling& limits = now.limits;
  const bool has_mass = port.vehicle.dynamics.has_mass;
  Manoeuvre next = plan(now, port);
  if (next.kind == Manoeuvre::Kind::Wait && stops_at_node(port)) next.rpm = 0;
  route_.set_paused(port.vehicle.max_rpm() == 0, port.tick());
  if (limits.cruise_rpm == 0 && wanted_rpm(port) == 0 && (!commanded_ || commanded_->rpm != 0)) {
    port.log(Severity::Warn, "the route's speed comes to 0 rpm here, so the vehicle waits");
  }
  if (!commanded_ || next.rpm != commanded_->rpm || port.tick() + next.ticks >= commanded_until_) {
    command_speed(next.rpm, limits, port);
  }
  if (!commanded_ || next.yaw_rate_rad_s != commanded_->yaw_rate_rad_s) {
    port.publish(Steering{next.yaw_rate_rad_s});
  }
  if (commanded_ && next.kind != commanded_->kind && next.kind != Manoeuvre::Kind::Wait) {
    ++manoeuvres_;
  }
  commanded_ = next;
  if (has_mass) {
    // Backing up leads away from the node, so the distance to it says nothing.
    const bool is_backing_up = next.kind == Manoeuvre::Kind::BackUp;
    const double room_m = std::max(now.target.range_m() - limits.reach_m() / 2, 0.0);
    port.publish(BrakingPoint{is_backing_up ? room_m + limits.min_turn_radius_m : room_m,
                              next.rpm < 0 ? 0 : exit_speed_mps(now, port)});
    port.wake_outside(port.now().distance_m, -infinity, port.now().distance_m + next.hold_m);
  }
  port.wake_at(std::min({port.tick() + next.ticks, route_.deadline(),
                         needs_region(port) ? next_request_tick_ : never}));
}

void Autopilot::command_speed(double rpm, const Handling& limits, Port& port) {
  const std::uint32_t cmd_id = route_.status().cmd_id;
  if (limits.is_stepless) {
    port.publish(MotorSpeed{cmd_id, rpm * port.vehicle.mps_per_rpm() + 0.0});
    commanded_until_ = never;
    return;
  }
  const MotorSubCmd hold{static_cast<std::int16_t>(rpm), UINT32_MAX};
  port.publish(MotorSequence{cmd_id, 1, {hold}});
  commanded_until_ = port.tick() + hold.duration_us / dt_us;
}

void Autopilot::end_leg(bool reached, Port& port) {
  port.publish(route_.end_leg(reached, port.tick(), port.now()));
  port.publish(route_.status());
  manoeuvres_ = 0;
  leg_heading_rad_ = port.now().heading_rad;
}

void Autopilot::give_up(Severity severity, std::string_view reason, Port& port) {
  const RouteLeg& leg = route_.leg();
  port.log(severity, "missed node {} at ({:.6g}, {:.6g}): {}", leg.node, leg.target_x_m,
           leg.target_y_m, reason);
  end_leg(false, port);
  is_driving_ = false;
  port.sleep();
}

void Autopilot::tell_requester(RouteResult result, Port& port) const {
  if (requester_ != outside) port.publish(RouteEnded{port.name_of(requester_), result});
}

void Autopilot::straighten(Port& port) const {
  if (commanded_ && commanded_->yaw_rate_rad_s != 0) port.publish(Steering{0});
}

void Autopilot::stop_motor(Port& port) {
  straighten(port);
  port.publish(MotorSequence{route_.status().cmd_id});
  port.sleep();
}

}  // namespace simrun
