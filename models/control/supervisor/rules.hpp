// The supervisor's state machine: how states follow each other, and which commands each takes.
#pragma once

#include "models/messages/supervisor.hpp"

namespace simrun::supervisor {

using State = SupervisorState;
using Action = SupervisorAction;

enum class Trigger : std::uint8_t { Done, ServoOn, ServoOff, Reset, Estop, Release, Fault };

struct Transition {
  State from;
  Trigger trigger;
  State to;
};

/// Besides these, Estop leads from every other state to EstopActive.
inline constexpr auto transitions = std::to_array<Transition>({
    {State::Boot, Trigger::Done, State::Idle},
    {State::Boot, Trigger::Fault, State::ErrorLockout},
    {State::Idle, Trigger::ServoOn, State::Arming},
    {State::Idle, Trigger::Fault, State::ErrorLockout},
    {State::Arming, Trigger::Done, State::Operational},
    {State::Arming, Trigger::ServoOff, State::Idle},
    {State::Arming, Trigger::Fault, State::ErrorLockout},
    {State::Operational, Trigger::ServoOff, State::Stopping},
    {State::Operational, Trigger::Fault, State::ErrorLockout},
    {State::Stopping, Trigger::Done, State::Idle},
    {State::Stopping, Trigger::Fault, State::ErrorLockout},
    {State::EstopActive, Trigger::Release, State::EstopResetNeeded},
    {State::EstopResetNeeded, Trigger::Reset, State::Idle},
    {State::EstopResetNeeded, Trigger::Fault, State::ErrorLockout},
    {State::ErrorLockout, Trigger::Reset, State::Idle},
});

/// A trigger that means nothing in a state leaves it as it is.
constexpr State next_state(State state, Trigger trigger) {
  if (trigger == Trigger::Estop) return State::EstopActive;
  for (const Transition& transition : transitions) {
    if (transition.from == state && transition.trigger == trigger) return transition.to;
  }
  return state;
}

struct Answer {
  SupervisorReply reply = SupervisorReply::Ok;
  SupervisorCode code = SupervisorCode::Ok;
  std::string_view reason;

  [[nodiscard]] constexpr bool is_ok() const { return reply == SupervisorReply::Ok; }
};

inline constexpr Answer ok;
constexpr Answer busy(std::string_view reason) {
  return {SupervisorReply::Busy, SupervisorCode::Busy, reason};
}
constexpr Answer invalid(std::string_view reason) {
  return {SupervisorReply::Error, SupervisorCode::Invalid, reason};
}
constexpr Answer not_ready(std::string_view reason) {
  return {SupervisorReply::Rejected, SupervisorCode::NotReady, reason};
}
constexpr Answer unsafe(std::string_view reason) {
  return {SupervisorReply::Rejected, SupervisorCode::Safety, reason};
}
inline constexpr Answer only_for_arms{SupervisorReply::Rejected, SupervisorCode::Invalid,
                                      "that only fits an arm"};

/// The answer to a command that would move the vehicle.
constexpr Answer may_move(State state) {
  switch (state) {
    case State::Boot:
      return busy("still booting");
    case State::ErrorLockout:
      return unsafe("locked out; send RESET");
    case State::EstopActive:
      return unsafe("the emergency stop is pressed");
    case State::EstopResetNeeded:
      return unsafe("send RESET after an emergency stop");
    case State::Idle:
      return not_ready("the servo is off; send SERVO_ON");
    case State::Arming:
      return busy("still arming");
    case State::Stopping:
      return busy("still stopping");
    case State::Operational:
      break;
  }
  return ok;
}

constexpr bool needs_motor(Action action) {
  return action == Action::JogStart || action == Action::JogVelocity ||
         action == Action::MoveLinear || action == Action::Home || action == Action::ProgramStart;
}

/// Whether the state accepts the command, whatever its arguments. No state refuses to stop.
constexpr Answer admit(Action action, State state) {
  switch (action) {
    case Action::MoveJoint:
    case Action::SetTool:
    case Action::SetWorkframe:
      return only_for_arms;
    case Action::ServoOn:
      return state == State::Idle || state == State::Arming ? ok : may_move(state);
    case Action::Reset:
      return state == State::EstopActive ? may_move(state) : ok;
    case Action::JogStart:
    case Action::JogVelocity:
    case Action::MoveLinear:
    case Action::MovePause:
    case Action::MoveResume:
    case Action::ProgramStart:
    case Action::Home:
      return may_move(state);
    default:
      return ok;
  }
}

}  // namespace simrun::supervisor
