#include "models/control/supervisor/supervisor.hpp"

#include "engine/core/names.hpp"
#include "engine/input/node.hpp"
#include "models/physics/battery.hpp"
#include "models/physics/kinematics.hpp"

namespace simrun {
namespace {

using supervisor::Action;
using supervisor::Answer;
using supervisor::State;
using supervisor::Trigger;
using MotionKind = supervisor::Motion::Kind;
using EventType = SupervisorEventType;
using Level = SupervisorSeverity;

// The codes of FAULT and ALARM events.
constexpr std::uint32_t pack_empty = 1;
constexpr std::uint32_t overheated = 2;
constexpr std::uint32_t node_missed = 3;
constexpr std::uint32_t motor_taken = 4;

constexpr double above_zero = std::numeric_limits<double>::min();

SupervisorEvent completion(MotionKind kind) {
  if (kind == MotionKind::Home) return {EventType::HomingComplete, Level::Info, 0, "at home"};
  if (kind == MotionKind::Move) return {EventType::MotionComplete, Level::Info, 0, "at the target"};
  return {EventType::ProgramComplete, Level::Info, 0, "the program is complete"};
}

SupervisorEvent takeover() {
  return {EventType::Alarm, Level::Warning, motor_taken, "motion ended: another took the motor"};
}

}  // namespace

void SupervisorCommand::expand(Node& event, Draft& /*draft*/) {
  const Node* action = event.find("command");
  if (action == nullptr || event.find("mode") != nullptr) return;
  if (!equal_ignoring_case(action->text, name_of(Action::SetMode))) return;
  action->refuse("mode", "is missing; SET_MODE needs AUTO, T1 or T2");
}

// Returns the tick at which the present state's set time is over.
Tick Supervisor::done_tick(const Port& port) const {
  const auto& params = port.params<SupervisorParams>();
  if (state_ == State::Boot) return to_ticks(params.boot_s);
  if (state_ == State::Arming) return state_tick_ + to_ticks(params.arming_s);
  return state_ == State::Stopping ? state_tick_ + to_ticks(params.stopping_s) : never;
}

void Supervisor::react_to_change(Port& port) {
  motion_.follow_gearing(port);
  limit_speed(port);
  if (done_tick(port) != never) settle(port);
}

void Supervisor::start(Port& port) {
  port.edit(port.vehicle.supervision).holds_routes = true;
  mode_ = port.params<SupervisorParams>().mode;
  port.publish(MotorLock{true});
  report(port, true);
  settle(port);
}

void Supervisor::on(const SupervisorCommand& command, Port& port) {
  Answer answer = admit(command.command);
  if (answer.is_ok()) answer = carry_out(command, port);
  port.publish(SupervisorResponse{command.sequence, command.command, answer.reply, answer.code,
                                  answer.reason});
  if (!answer.is_ok()) {
    port.log(Severity::Warn, "{} got {}: {}", name_of(command.command), name_of(answer.reply),
             answer.reason);
  }
  settle(port);
}

Answer Supervisor::admit(Action action) const {
  const Answer answer = supervisor::admit(action, state_);
  if (!answer.is_ok() || !supervisor::needs_motor(action) || reservations_.none()) return answer;
  return supervisor::not_ready("manual mode has reserved the motor");
}

Answer Supervisor::carry_out(const SupervisorCommand& command, Port& port) {
  const auto move = [&](MotionKind kind, double x_m, double y_m) {
    const double speed_mps =
        command.speed_mps == 0 ? port.params<SupervisorParams>().move_speed_mps : command.speed_mps;
    const Answer answer = motion_.move(kind, x_m, y_m, speed_mps, port);
    if (answer.is_ok()) note_speed(speed_mps, port);
    return answer;
  };
  const auto stop_if = [&](bool applies) {
    if (applies) motion_.stop(port);
  };
  switch (command.command) {
    case Action::ServoOn:
      fire(Trigger::ServoOn, port);
      break;
    case Action::ServoOff:
      fire(Trigger::ServoOff, port);
      break;
    case Action::Estop:
      fire(Trigger::Estop, port);
      break;
    case Action::EstopRelease:
      fire(Trigger::Release, port);
      break;
    case Action::Reset:
      return reset(port);
    case Action::SetMode:
      mode_ = command.mode;
      break;
    case Action::GetStatus:
      report(port, true);
      break;
    case Action::JogStart:
    case Action::JogVelocity: {
      const Answer answer = motion_.jog(command, port);
      if (answer.is_ok() && command.axis == 0) note_speed(std::abs(command.velocity), port);
      return answer;
    }
    case Action::MoveLinear:
      return move(MotionKind::Move, command.x_m, command.y_m);
    case Action::Home:
      return move(MotionKind::Home, port.params<VehicleParams>().x_m,
                  port.params<VehicleParams>().y_m);
    case Action::ProgramStart:
      return motion_.start_program(port);
    case Action::MovePause:
      motion_.set_paused(true);
      break;
    case Action::MoveResume:
      motion_.set_paused(false);
      break;
    case Action::JogStop:
      stop_if(motion_.kind() == MotionKind::Jog);
      break;
    case Action::ProgramStop:
      stop_if(motion_.kind() == MotionKind::Program);
      break;
    case Action::MoveStop:
      stop_if(state_ == State::Operational);
      break;
    case Action::MoveJoint:
    case Action::SetTool:
    case Action::SetWorkframe:
      return supervisor::only_for_arms;
  }
  return supervisor::ok;
}

Answer Supervisor::reset(Port& port) {
  if (is_pack_empty_) return supervisor::unsafe("the pack is empty");
  if (is_overheated_) return supervisor::unsafe("still too hot");
  // An emergency stop is no short cut through booting.
  if (port.tick() < to_ticks(port.params<SupervisorParams>().boot_s))
    return supervisor::may_move(State::Boot);
  fire(Trigger::Reset, port);
  return supervisor::ok;
}

void Supervisor::note_speed(double speed_mps, Port& port) const {
  if (mode_ != SupervisorMode::T1 || speed_mps <= port.params<SupervisorParams>().t1_speed_mps) {
    return;
  }
  port.publish(SupervisorEvent{EventType::LimitTriggered, Level::Warning, 0, "slowed by mode T1"});
}

void Supervisor::on(const Paged<AutoDriveCommand>& route, Port& port) {
  if (port.sender() != outside) return;
  motion_.load(route);
  port.log(Severity::Info, "route '{}' waits for PROGRAM_START", route->route_name.view());
  report(port);
}

void Supervisor::on(const RouteLeg& leg, Port& port) {
  if (!motion_.is_route() || !leg.reached) return;
  motion_.reach_node(leg.node, port);
  settle(port);
}

void Supervisor::on(const RouteEnded& ended, Port& port) {
  if (!motion_.is_route() || ended.requester.view() != name) return;
  if (ended.result == RouteResult::Complete) {
    port.publish(completion(motion_.kind()));
  } else if (ended.result == RouteResult::Missed) {
    port.publish(
        SupervisorEvent{EventType::Alarm, Level::Error, node_missed, "motion ended: node missed"});
  } else {
    port.publish(takeover());
  }
  motion_.forget();
  settle(port);
}

void Supervisor::on(const MotorHandover& handover, Port& port) {
  if (handover.to.view() == name && state_ != State::Operational) {
    port.log(Severity::Warn, "{} may not drive: {}", handover.from.view(),
             supervisor::may_move(state_).reason);
  }
  if (motion_.kind() != MotionKind::Jog || handover.from.view() != name) return;
  port.publish(takeover());
  motion_.forget();
  settle(port);
}

void Supervisor::on(const MotorLock& lock, Port& port) {
  if (port.sender() == port.self()) return;
  reservations_[port.sender()] = lock.is_locked && lock.is_reserved;
  settle(port);
}

void Supervisor::fire(Trigger trigger, Port& port) {
  const State before = std::exchange(state_, supervisor::next_state(state_, trigger));
  if (state_ == before) return;
  state_tick_ = port.tick();
  if (before == State::Operational || state_ == State::Operational) {
    // The lock ends every command, a jog or route of the supervisor's own too.
    port.publish(MotorLock{state_ != State::Operational});
    motion_.forget();
    motion_.set_paused(false);
  }
  if (trigger == Trigger::Estop) {
    port.publish(SupervisorEvent{EventType::EstopAsserted, Level::Critical, 0, "emergency stop"});
  } else if (trigger == Trigger::Release) {
    port.publish(
        SupervisorEvent{EventType::EstopReleased, Level::Info, 0, "emergency stop released"});
  }
  const std::string text = fmt::format("{} -> {}", name_of(before), name_of(state_));
  port.publish(SupervisorEvent{EventType::StateChanged, Level::Info,
                               static_cast<std::uint32_t>(state_), std::string_view(text)});
  report(port);
}

// Takes the transitions that need no command, reports, and sets the alarms for the next ones.
void Supervisor::settle(Port& port) {
  note_faults(port);
  const double& speed_mps = port.now().speed_mps;
  const bool is_braking =
      state_ == State::Stopping && port.vehicle.dynamics.has_mass && speed_mps != 0;
  if (port.tick() >= done_tick(port) && !is_braking) fire(Trigger::Done, port);
  limit_speed(port);

  port.sleep();
  if (is_braking) {
    port.wake_outside(speed_mps, speed_mps > 0 ? above_zero : -infinity,
                      speed_mps > 0 ? infinity : -above_zero);
  }
  const Tick done = done_tick(port);
  const Tick next = std::min(motion_.follow(port), done > port.tick() ? done : never);
  if (next != never) port.wake_at(next);
  report(port);
}

void Supervisor::note_faults(Port& port) {
  const auto note = [&](bool& known, bool holds, std::uint32_t code, std::string_view text) {
    if (std::exchange(known, holds) || !holds) return;
    port.publish(SupervisorEvent{EventType::Fault, Level::Error, code, text});
    port.log(Severity::Error, "locked out: {}", text);
  };
  // The power-law pack drives on when it is empty, unless it is told to stop.
  const auto& pack = port.params<BatteryParams>();
  const bool stops = pack.stop_when_empty || pack.model == BatteryModel::Circuit;
  note(is_pack_empty_, stops && port.vehicle.is_pack_empty(), pack_empty, "the pack is empty");
  note(is_overheated_, port.vehicle.is_overheated(), overheated, "over-temperature");
  if (is_pack_empty_ || is_overheated_) fire(Trigger::Fault, port);
}

void Supervisor::limit_speed(Port& port) {
  double rpm = MotorLimit::none;
  if (mode_ == SupervisorMode::T1) {
    const double t1_rpm =
        port.params<SupervisorParams>().t1_speed_mps / port.params<VehicleParams>().mps_per_rpm;
    rpm = std::clamp(t1_rpm + 1e-9, 1.0, rpm);  // In binary, 0.29 / 0.01 is a little under 29.
  }
  const auto limit_rpm = static_cast<std::int16_t>(motion_.is_paused() ? 0 : rpm);
  if (std::exchange(limit_rpm_, limit_rpm) != limit_rpm) port.publish(MotorLimit{limit_rpm});
}

void Supervisor::report(Port& port, bool is_asked) {
  SupervisorStatus status{state_, mode_, state_ == State::Operational};
  if (state_ == State::EstopActive) status.safety_status |= SupervisorStatus::estop_bit;
  if (is_pack_empty_ || is_overheated_) status.safety_status |= SupervisorStatus::servo_fault_bit;
  motion_.describe(status);
  signals_ = {static_cast<double>(state_), static_cast<double>(mode_)};
  if (std::exchange(reported_, status) != status || is_asked) port.publish(status);
}

}  // namespace simrun
