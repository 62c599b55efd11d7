#include "models/autopilot/autopilot.hpp"

#include "models/kinematics.hpp"

namespace simrun {

constexpr Tick request_interval_ticks = to_ticks(0.5);
constexpr double steep_incline_percent = 5;

constexpr double speed_factor(DriveMode mode, double p_gain) {
  if (mode == DriveMode::ManualTuning) return p_gain;
  return mode == DriveMode::Eco ? 0.75 : 1.10;
}

// Three or four reach any node; far more means that the vehicle is going round in circles.
constexpr int most_manoeuvres = 64;

void Autopilot::on(const Paged<AutoDriveCommand>& command, Port& port) {
  if (is_driving_) {
    give_up(Severity::Info, "a new route replaces this one", port);
    straighten(port);
  }
  commanded_.reset();
  route_ = {command, port.vehicle.motor.cmd_id + 1, port.tick(), port.now()};
  route_time_s_ = unset;
  manoeuvres_ = 0;
  judged_tick_ = port.tick();
  port.log(Severity::Info, "route '{}' of {} nodes begins", command->route_name.view(),
           command.size());
  if (command.size() == 0) {
    route_time_s_ = 0;
    stop_motor(port);
    port.publish(route_.status());
    return;
  }
  if (wanted_rpm(port) > port.vehicle.plant.rotor.max_rpm) {
    port.log(Severity::Warn, "{} rpm is clamped to motor.max_rpm, {}", wanted_rpm(port),
             port.vehicle.plant.rotor.max_rpm);
  }
  is_driving_ = true;
  wake(port);
}

void Autopilot::on(const InternalEnvData& /*conditions*/, Port& port) {
  if (is_driving_ && route_.command()->use_environment_tuning) wake(port);
}

void Autopilot::on(const MotorHandover& handover, Port& port) {
  if (!is_driving_ || handover.from.view() != name) return;
  give_up(Severity::Warn, fmt::format("the motor went to {}", handover.to.view()), port);
}

void Autopilot::wake(Port& port) {
  if (needs_region(port) && port.tick() >= next_request_tick_) {
    next_request_tick_ = port.tick() + request_interval_ticks;
    port.publish(
        InternalEnvRequest{static_cast<float>(port.now().x_m), static_cast<float>(port.now().y_m)});
    return;  // the reply brings it back here
  }
  if (route_.command()->use_environment_tuning && port.vehicle.is_in_region) {
    route_.note_region(port.vehicle.conditions.region_id);
  }
  if (std::exchange(judged_tick_, port.tick()) < port.tick()) judge_leg(port);
  if (is_driving_) steer(port);
}

bool Autopilot::needs_region(const Port& port) const {
  return route_.command()->use_environment_tuning && !port.vehicle.is_in_region;
}

Bearing Autopilot::bearing(const Port& port) const {
  const auto& pose = port.vehicle.plant.pose;
  const double dx_m = route_.leg().target_x_m - port.now().x_m;
  const double dy_m = route_.leg().target_y_m - port.now().y_m;
  return {dx_m * pose.cos + dy_m * pose.sin, dy_m * pose.cos - dx_m * pose.sin};
}

Handling Autopilot::handling(const Port& port) const {
  const auto& vehicle = port.params<VehicleParams>();
  return {static_cast<int>(std::min(wanted_rpm(port), port.vehicle.plant.rotor.max_rpm)),
          vehicle.mps_per_rpm, vehicle.max_yaw_rate_rad_s, vehicle.min_turn_radius_m,
          port.params<AutopilotParams>().arrival_radius_m};
}

double Autopilot::wanted_rpm(const Port& port) const {
  const auto& command = route_.command();
  const EnvironmentData& conditions = port.vehicle.conditions;
  const double factor = speed_factor(command->mode, command->p_gain);
  const bool is_tuned = command->use_environment_tuning;
  const double limit_rpm = is_tuned ? conditions.max_speed_rpm : 0;
  double rpm = limit_rpm > 0 ? std::min(limit_rpm * factor, std::floor(limit_rpm))
                             : port.params<AutopilotParams>().cruise_rpm * factor;
  if (is_tuned && conditions.incline_percent > steep_incline_percent) rpm /= 2;
  return lanes::round(rpm);
}

void Autopilot::judge_leg(Port& port) {
  if (bearing(port).range_m() <= handling(port).reach_m()) {
    end_leg(true, port);
    if (!route_.status().route_complete) return;
    is_driving_ = false;
    route_time_s_ = to_seconds(port.tick() - route_.start_tick());
    port.log(Severity::Info, "route complete after {} s", route_time_s_);
    stop_motor(port);
  } else if (port.tick() >= route_.deadline() || manoeuvres_ > most_manoeuvres) {
    stop_motor(port);
    give_up(Severity::Error, manoeuvres_ > most_manoeuvres ? "no manoeuvre reaches it" : "timeout",
            port);
  }
}

void Autopilot::steer(Port& port) {
  const Handling limits = handling(port);
  const Manoeuvre next = plan_manoeuvre(bearing(port), limits);
  if (limits.cruise_rpm == 0 && (!commanded_ || commanded_->rpm != 0)) {
    port.log(Severity::Warn, "the route's speed comes to 0 rpm here, so the vehicle waits");
  }
  if (!commanded_ || next.rpm != commanded_->rpm || port.tick() + next.ticks >= commanded_until_) {
    const MotorSubCmd hold{static_cast<std::int16_t>(next.rpm), UINT32_MAX};
    port.publish(MotorSequence{route_.status().cmd_id, 1, {hold}});
    commanded_until_ = port.tick() + hold.duration_us / dt_us;
  }
  if (!commanded_ || next.yaw_rate_rad_s != commanded_->yaw_rate_rad_s) {
    port.publish(Steering{next.yaw_rate_rad_s});
  }
  if (commanded_ && next.kind != commanded_->kind && next.kind != Manoeuvre::Kind::Wait) {
    ++manoeuvres_;
  }
  commanded_ = next;
  port.wake_at(std::min({port.tick() + next.ticks, route_.deadline(),
                         needs_region(port) ? next_request_tick_ : never}));
}

void Autopilot::end_leg(bool reached, Port& port) {
  port.publish(route_.end_leg(reached, port.tick(), port.now()));
  port.publish(route_.status());
  manoeuvres_ = 0;
}

void Autopilot::give_up(Severity severity, std::string_view reason, Port& port) {
  const RouteLeg& leg = route_.leg();
  port.log(severity, "missed node {} at ({:.6g}, {:.6g}): {}", leg.node, leg.target_x_m,
           leg.target_y_m, reason);
  end_leg(false, port);
  is_driving_ = false;
  port.sleep();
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
