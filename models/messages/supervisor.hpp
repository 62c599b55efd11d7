// Messages to and from the supervisor. An enum's values are the controller protocol's numbers,
// unless `wire_codes` gives those.
#pragma once

#include <optional>

#include "engine/fields/message.hpp"

namespace simrun {

struct Draft;
struct Node;

enum class SupervisorState : std::uint8_t {
  Boot,
  ErrorLockout,
  EstopActive,
  EstopResetNeeded,
  Idle,
  Arming,
  Operational,
  Stopping
};
constexpr auto enum_names(SupervisorState) {
  return name_list("BOOT", "ERROR_LOCKOUT", "ESTOP_ACTIVE", "ESTOP_RESET_NEEDED", "IDLE", "ARMING",
                   "OPERATIONAL", "STOPPING");
}

enum class SupervisorMode : std::uint8_t { Auto, T1, T2 };
constexpr auto enum_names(SupervisorMode) { return name_list("AUTO", "T1", "T2"); }

enum class SupervisorAction : std::uint8_t {
  ServoOn,
  ServoOff,
  Reset,
  SetMode,
  JogStart,
  JogStop,
  JogVelocity,
  MoveLinear,
  MoveJoint,
  MoveStop,
  MovePause,
  MoveResume,
  ProgramStart,
  ProgramStop,
  Home,
  SetTool,
  SetWorkframe,
  GetStatus,
  Estop,
  EstopRelease
};
constexpr auto enum_names(SupervisorAction) {
  return name_list("SERVO_ON", "SERVO_OFF", "RESET", "SET_MODE", "JOG_START", "JOG_STOP",
                   "JOG_VELOCITY", "MOVE_LINEAR", "MOVE_JOINT", "MOVE_STOP", "MOVE_PAUSE",
                   "MOVE_RESUME", "PROGRAM_START", "PROGRAM_STOP", "HOME", "SET_TOOL",
                   "SET_WORKFRAME", "GET_STATUS", "ESTOP", "ESTOP_RELEASE");
}
/// The protocol has no command for the emergency stop, so the last two are simrun's own.
constexpr auto wire_codes(SupervisorAction) {
  return std::to_array<std::uint16_t>({0x0101, 0x0102, 0x0103, 0x0104, 0x0110, 0x0111, 0x0112,
                                       0x0120, 0x0121, 0x0122, 0x0123, 0x0124, 0x0130, 0x0131,
                                       0x0140, 0x0150, 0x0151, 0x0502, 0x01f0, 0x01f1});
}

enum class SupervisorReply : std::uint8_t { Ok, Error, Busy, Rejected };
constexpr auto enum_names(SupervisorReply) { return name_list("OK", "ERROR", "BUSY", "REJECTED"); }
constexpr auto wire_codes(SupervisorReply) {
  return std::to_array<std::uint16_t>({0x0200, 0x0201, 0x0202, 0x0203});
}

enum class SupervisorCode : std::uint8_t { Ok, Unknown, Invalid, Timeout, Busy, NotReady, Safety };
constexpr auto enum_names(SupervisorCode) {
  return name_list("OK", "ERROR_UNKNOWN", "ERROR_INVALID", "ERROR_TIMEOUT", "ERROR_BUSY",
                   "ERROR_NOT_READY", "ERROR_SAFETY");
}

enum class SupervisorEventType : std::uint8_t {
  StateChanged,
  Alarm,
  Fault,
  MotionComplete,
  ProgramComplete,
  HomingComplete,
  LimitTriggered,
  EstopAsserted,
  EstopReleased
};
constexpr auto enum_names(SupervisorEventType) {
  return name_list("STATE_CHANGED", "ALARM", "FAULT", "MOTION_COMPLETE", "PROGRAM_COMPLETE",
                   "HOMING_COMPLETE", "LIMIT_TRIGGERED", "ESTOP_ASSERTED", "ESTOP_RELEASED");
}
constexpr auto wire_codes(SupervisorEventType) {
  return std::to_array<std::uint16_t>(
      {0x0400, 0x0401, 0x0402, 0x0410, 0x0411, 0x0420, 0x0430, 0x0431, 0x0432});
}

enum class SupervisorSeverity : std::uint8_t { Info, Warning, Error, Critical };
constexpr auto enum_names(SupervisorSeverity) {
  return name_list("INFO", "WARNING", "ERROR", "CRITICAL");
}

enum class SupervisorMotionType : std::uint8_t { None, Linear, Joint, Jog };
constexpr auto enum_names(SupervisorMotionType) { return name_list("NONE", "MOVL", "MOVJ", "JOG"); }

template <class E>
constexpr std::uint16_t wire_code(E value) {
  static_assert(wire_codes(E{}).size() == enum_names(E{}).size());
  return wire_codes(E{})[static_cast<std::size_t>(value)];
}

template <class E>
constexpr std::optional<E> from_wire_code(std::uint16_t code) {
  constexpr auto codes = wire_codes(E{});
  const auto found = std::find(codes.begin(), codes.end(), code);
  if (found == codes.end()) return std::nullopt;
  return static_cast<E>(found - codes.begin());
}

static_assert(wire_code(SupervisorAction::Home) == 0x0140 &&
              wire_code(SupervisorReply::Rejected) == 0x0203 &&
              wire_code(SupervisorEventType::EstopReleased) == 0x0432 &&
              from_wire_code<SupervisorAction>(0x0120) == SupervisorAction::MoveLinear &&
              !from_wire_code<SupervisorAction>(0x0200));

/// Arguments have no ranges: a client's bad value has to arrive, be answered, and replay.
struct SupervisorCommand {
  SupervisorAction command = SupervisorAction::GetStatus;
  SupervisorMode mode = SupervisorMode::Auto;
  std::uint32_t sequence = 0;
  std::int32_t axis = 0;
  double velocity = 0;
  double x_m = 0;
  double y_m = 0;
  double speed_mps = 0;

  static constexpr MessageInfo info{"SupervisorCommand", 150, Direction::Inbound,
                                    "An operator's command. It switches the supervisor on."};
  static constexpr auto fields() {
    using Self = SupervisorCommand;
    return std::array{
        SIMRUN_FIELD(command, "", "What to do").required(),
        SIMRUN_FIELD(mode, "", "For SET_MODE, which needs it"),
        SIMRUN_FIELD(sequence, "", "Comes back in the response"),
        SIMRUN_FIELD(axis, "", "For a jog: 0 drives, 1 turns"),
        SIMRUN_FIELD(velocity, "", "For a jog: m/s forwards, or rad/s to the left"),
        SIMRUN_FIELD(x_m, "m", "For MOVE_LINEAR: the target"),
        SIMRUN_FIELD(y_m, "m", "For MOVE_LINEAR: the target"),
        SIMRUN_FIELD(speed_mps, "m/s", "For MOVE_LINEAR and HOME; 0 for move_speed_mps")};
  }

  /// Refuses SET_MODE without a mode, as the default would lift the speed limit of mode T1.
  static void expand(Node& event, Draft& draft);
};

struct SupervisorResponse {
  std::uint32_t sequence = 0;
  SupervisorAction command = SupervisorAction::GetStatus;
  SupervisorReply reply = SupervisorReply::Ok;
  SupervisorCode code = SupervisorCode::Ok;
  Text<65> reason;

  static constexpr MessageInfo info{"SupervisorResponse", 151, Direction::Outbound,
                                    "Answers every SupervisorCommand, in the same tick."};
  static constexpr auto fields() {
    using Self = SupervisorResponse;
    return std::array{SIMRUN_FIELD(sequence, "", "As it was sent"),
                      SIMRUN_FIELD(command, "", "As it was sent"),
                      SIMRUN_FIELD(reply, "", "Unless OK, the command changed nothing"),
                      SIMRUN_FIELD(code, "", "The kind of refusal"),
                      SIMRUN_FIELD(reason, "", "The refusal in words")};
  }
};

struct SupervisorEvent {
  SupervisorEventType type = SupervisorEventType::StateChanged;
  SupervisorSeverity severity = SupervisorSeverity::Info;
  std::uint32_t code = 0;
  Text<128> text;

  static constexpr MessageInfo info{"SupervisorEvent", 152, Direction::Outbound,
                                    "Something that an operator should hear of."};
  static constexpr auto fields() {
    using Self = SupervisorEvent;
    return std::array{
        SIMRUN_FIELD(type, "", "What happened"), SIMRUN_FIELD(severity, "", "How much it matters"),
        SIMRUN_FIELD(code, "", "The new state, or the cause of an alarm or a fault; else 0"),
        SIMRUN_FIELD(text, "", "The same in words")};
  }
};

struct SupervisorStatus {
  static constexpr std::uint32_t estop_bit = 1U << 0U;
  static constexpr std::uint32_t servo_fault_bit = 1U << 9U;

  SupervisorState state = SupervisorState::Boot;
  SupervisorMode mode = SupervisorMode::Auto;
  bool servo_enabled = false;
  bool program_running = false;
  std::uint32_t safety_status = 0;
  bool is_paused = false;
  bool motion_active = false;
  SupervisorMotionType motion_type = SupervisorMotionType::None;
  float motion_progress = 0;
  std::uint32_t program_line = 0;
  std::uint32_t program_total_lines = 0;

  static constexpr MessageInfo info{"SupervisorStatus", 153, Direction::Outbound,
                                    "Sent whenever it changes, and on GET_STATUS."};
  static constexpr auto fields() {
    using Self = SupervisorStatus;
    return std::array{
        SIMRUN_FIELD(state, "", "Nothing is driven unless OPERATIONAL"),
        SIMRUN_FIELD(mode, "", "T1 limits the speed"),
        SIMRUN_FIELD(servo_enabled, "", "Whether the state is OPERATIONAL"),
        SIMRUN_FIELD(program_running, "", "Also while paused"),
        SIMRUN_FIELD(safety_status, "", "Bit 0: emergency stop. Bit 9: empty pack or too hot"),
        SIMRUN_FIELD(is_paused, "", "Whether MOVE_PAUSE holds the vehicle"),
        SIMRUN_FIELD(motion_active, "", "Whether a motion is under way and not paused"),
        SIMRUN_FIELD(motion_type, "", "MOVL for a move, homing and the program"),
        SIMRUN_FIELD(motion_progress, "", "Of the latest motion, from 0 to 1 in hundredths"),
        SIMRUN_FIELD(program_line, "", "The node being driven to, from 1; 0 unless it runs"),
        SIMRUN_FIELD(program_total_lines, "", "Nodes in the program")};
  }
  bool operator==(const SupervisorStatus&) const = default;
};

}  // namespace simrun
