#include "models/control/supervisor/motion.hpp"

#include "models/control/autopilot/autopilot.hpp"
#include "models/control/supervisor/supervisor.hpp"
#include "models/physics/kinematics.hpp"

namespace simrun::supervisor {
namespace {

constexpr std::int32_t drive_axis = 0;
constexpr std::int32_t turn_axis = 1;
constexpr double farthest_m = 1e7;

double to_rpm(double speed_mps, const Motion::Port& port) {
  constexpr double most_rpm = MotorLimit::none;
  const double rpm = speed_mps / port.params<VehicleParams>().mps_per_rpm;
  return lanes::round(std::clamp(rpm, -most_rpm, most_rpm));
}

}  // namespace

void Motion::describe(SupervisorStatus& status) const {
  status.is_paused = is_paused_;
  status.motion_active = kind_ != Kind::None && !is_paused_;
  if (kind_ == Kind::Jog) status.motion_type = SupervisorMotionType::Jog;
  if (is_route()) status.motion_type = SupervisorMotionType::Linear;
  status.motion_progress = static_cast<float>(percent_ / 100);
  status.program_running = kind_ == Kind::Program;
  const auto lines =
      static_cast<std::uint32_t>((status.program_running ? route_.command() : program_).size());
  status.program_line = status.program_running ? std::min(node_ + 1, lines) : 0;
  status.program_total_lines = lines;
}

Answer Motion::may_begin() const {
  if (is_paused_) return busy("paused; send MOVE_RESUME or MOVE_STOP");
  return kind_ == Kind::None ? ok : busy("another motion is under way");
}

Answer Motion::jog(const SupervisorCommand& command, Port& port) {
  if (command.axis != drive_axis && command.axis != turn_axis) return only_for_arms;
  if (!std::isfinite(command.velocity)) return invalid("the velocity is not finite");
  if (kind_ != Kind::Jog) {
    if (command.command == Action::JogVelocity) return not_ready("no jog; send JOG_START");
    if (const Answer answer = may_begin(); !answer.is_ok()) return answer;
    kind_ = Kind::Jog;
    percent_ = 0;
    jog_velocity_ = {};
    jog_cmd_id_ = port.vehicle.motor.status.cmd_id + 1;
  }
  jog_velocity_[static_cast<std::size_t>(command.axis)] = command.velocity;
  command_jog(port);
  return ok;
}

void Motion::command_jog(Port& port) {
  jog_rpm_ = to_rpm(jog_velocity_[drive_axis], port);
  const auto rpm = static_cast<std::int16_t>(jog_rpm_);
  port.publish(MotorSequence{jog_cmd_id_, 1, {MotorSubCmd{rpm, UINT32_MAX}}});
  port.publish(Steering{jog_velocity_[turn_axis]});
  jog_renewal_ = port.tick() + longest_hold_ticks;
}

void Motion::follow_gearing(Port& port) {
  if (kind_ == Kind::Jog && to_rpm(jog_velocity_[drive_axis], port) != jog_rpm_) command_jog(port);
}

Answer Motion::move(Kind kind, double x_m, double y_m, double speed_mps, Port& port) {
  if (!(std::abs(x_m) <= farthest_m && std::abs(y_m) <= farthest_m)) {
    return invalid("the target is not within 10,000 km of the origin");
  }
  if (!std::isfinite(speed_mps) || speed_mps < 0) {
    return invalid("the speed is negative or not finite");
  }
  if (const Answer answer = may_begin(); !answer.is_ok()) return answer;
  const double rpm = std::max(to_rpm(speed_mps, port), 1.0);
  AutoDriveCommand route;
  route.route_name = kind == Kind::Home ? "home" : "move";
  route.mode = DriveMode::ManualTuning;
  const double base_rpm = port.params<AutopilotParams>().base_rpm(port.vehicle.mps_per_rpm());
  route.p_gain = static_cast<float>(rpm / base_rpm);
  route.num_nodes = 1;
  route.route[0].target_pos = {static_cast<float>(x_m), static_cast<float>(y_m)};
  begin_route(kind, Paged<AutoDriveCommand>({&route, 1}), port);
  return ok;
}

Answer Motion::start_program(Port& port) {
  if (const Answer answer = may_begin(); !answer.is_ok()) return answer;
  if (program_.size() == 0) return not_ready("no program; send an AutoDriveCommand first");
  begin_route(Kind::Program, program_, port);
  return ok;
}

void Motion::begin_route(Kind kind, const Paged<AutoDriveCommand>& route, Port& port) {
  kind_ = kind;
  route_ = {route, 0, port.tick(), port.now()};
  node_ = 0;
  percent_ = 0;
  leg_m_ = range_m(port);
  port.publish(route);
}

void Motion::stop(Port& port) {
  if (is_route()) {
    port.publish(RouteCancel{});
  } else {
    port.publish(MotorSequence{port.vehicle.motor.status.cmd_id});
    port.publish(Steering{0});
  }
  kind_ = Kind::None;
  is_paused_ = false;
}

double Motion::range_m(const Port& port) const {
  const auto [x_m, y_m] = route_.target(node_);
  return Bearing{x_m - port.now().x_m, y_m - port.now().y_m}.range_m();
}

// A message fault may have dropped earlier reports, or delayed this one from another route.
void Motion::reach_node(std::uint32_t node, const Port& port) {
  if (node >= route_.command().size()) return;
  node_ = node + 1;
  if (node_ < route_.command().size()) {
    leg_m_ = range_m(port);
  } else {
    percent_ = 100;
  }
}

Tick Motion::follow(Port& port) {
  if (kind_ == Kind::Jog) {
    if (port.tick() >= jog_renewal_) command_jog(port);
    return jog_renewal_;
  }
  const auto legs = static_cast<double>(route_.command().size());
  if (!is_route() || node_ == legs || leg_m_ == 0) return never;
  // Each leg counts the same, and a manoeuvre that leads away from the node takes nothing back.
  const double done = 100 * (node_ + 1 - range_m(port) / leg_m_) / legs;
  percent_ = std::max(percent_, std::floor(done));
  const double to_next_percent_m = (percent_ + 1 - done) / 100 * legs * leg_m_;
  port.wake_outside(port.now().distance_m, -infinity, port.now().distance_m + to_next_percent_m);
  return never;
}

}  // namespace simrun::supervisor
