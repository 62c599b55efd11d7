// Messages to and from the motor.
#pragma once

#include "engine/fields/message.hpp"

namespace simrun {

struct Draft;
struct Node;

struct PhysicsTick {
  std::uint32_t cmd_id = 0;
  std::int16_t speed_rpm = 0;
  std::uint32_t dt_us = 0;

  static constexpr MessageInfo info{"PhysicsTick", 1, Direction::Internal, "Opens each step."};
  static constexpr auto fields() {
    using Self = PhysicsTick;
    return std::array{SIMRUN_FIELD(cmd_id, "", "The latest command"),
                      SIMRUN_FIELD(speed_rpm, "rpm", "Motor speed in this step"),
                      SIMRUN_FIELD(dt_us, "us", "Length of the step")};
  }
};

struct MotorSubCmd {
  std::int16_t speed_rpm = 0;
  std::uint32_t duration_us = 0;

  static constexpr auto fields() {
    using Self = MotorSubCmd;
    return std::array{SIMRUN_FIELD(speed_rpm, "rpm", "Negative in reverse").required(),
                      SIMRUN_FIELD(duration_us, "us", "How long to hold it").required()};
  }
};

struct MotorSequence {
  std::uint32_t cmd_id = 0;
  std::uint8_t num_steps = 0;
  std::array<MotorSubCmd, 5> steps{};

  static constexpr MessageInfo info{
      "MotorSequence", 10, Direction::Inbound,
      "Speeds to hold in turn. It pre-empts any other command; an empty one stops the motor."};
  static constexpr auto fields() {
    using Self = MotorSequence;
    return std::array{SIMRUN_FIELD(cmd_id, "", "Comes back in replies"),
                      SIMRUN_FIELD(num_steps, "", "Steps in use"),
                      SIMRUN_FIELD(steps, "", "In order").counted_by("num_steps").paged()};
  }
  [[nodiscard]] auto items() const { return std::span(steps).first(num_steps); }

  /// Splits steps that are too long for `duration_us`.
  static void expand(Node& event, Draft& draft);
};

struct MotorStatus {
  std::uint32_t cmd_id = 0;
  std::int16_t speed_rpm = 0;
  bool is_active = false;

  static constexpr MessageInfo info{"MotorStatus", 11, Direction::Internal,
                                    "What the motor is told to do, whenever that changes."};
  static constexpr auto fields() {
    using Self = MotorStatus;
    return std::array{SIMRUN_FIELD(cmd_id, "", "The latest command"),
                      SIMRUN_FIELD(speed_rpm, "rpm", "For the next step"),
                      SIMRUN_FIELD(is_active, "", "Whether a command is running")};
  }
};

struct Steering {
  double yaw_rate_rad_s = 0;

  static constexpr MessageInfo info{
      "Steering", 70, Direction::Inbound,
      "Turns the vehicle, within its limits, until the next such message."};
  static constexpr auto fields() {
    using Self = Steering;
    return std::array{SIMRUN_FIELD(yaw_rate_rad_s, "rad/s", "Positive to the left")};
  }
};

struct MotorRamp {
  std::uint32_t cmd_id = 0;
  std::uint32_t duration_us = 0;
  double from_rpm = 0;
  double to_rpm = 0;

  static constexpr MessageInfo info{
      "MotorRamp", 71, Direction::Inbound,
      "A speed that changes linearly, then a stop. It pre-empts any other command."};
  static constexpr auto fields() {
    using Self = MotorRamp;
    return std::array{SIMRUN_FIELD(cmd_id, "", "Comes back in replies"),
                      SIMRUN_FIELD(duration_us, "us", "Rounded up to a tick").required(),
                      SIMRUN_FIELD(from_rpm, "rpm", "At the start").between(-1e6, 1e6),
                      SIMRUN_FIELD(to_rpm, "rpm", "At the end").between(-1e6, 1e6)};
  }
};

struct Drive {
  double speed_mps = 0;
  double yaw_rate_rad_s = 0;

  static constexpr MessageInfo info{
      "Drive", 84, Direction::Inbound,
      "A speed and a turn, which hold until the next command. It pre-empts any other command."};
  static constexpr auto fields() {
    using Self = Drive;
    return std::array{SIMRUN_FIELD(speed_mps, "m/s", "Negative in reverse").between(-1e6, 1e6),
                      SIMRUN_FIELD(yaw_rate_rad_s, "rad/s", "Positive to the left")};
  }
};

struct MotorSpeed {
  std::uint32_t cmd_id = 0;
  double speed_mps = 0;

  static constexpr MessageInfo info{"MotorSpeed", 79, Direction::Internal,
                                    "A model holds a speed as Drive does, and steers separately."};
  static constexpr auto fields() {
    using Self = MotorSpeed;
    return std::array{SIMRUN_FIELD(cmd_id, "", "Comes back in replies"),
                      SIMRUN_FIELD(speed_mps, "m/s", "Negative in reverse")};
  }
};

struct BrakingPoint {
  double distance_m = 0;
  double speed_mps = 0;

  static constexpr MessageInfo info{
      "BrakingPoint", 75, Direction::Internal,
      "The commander of a vehicle with mass wants it slowed down by a point ahead."};
  static constexpr auto fields() {
    using Self = BrakingPoint;
    return std::array{SIMRUN_FIELD(distance_m, "m", "Along the path, from here"),
                      SIMRUN_FIELD(speed_mps, "m/s", "The most that is allowed from there on")};
  }
};

struct PackLoad {
  double current_a = 0;
  double change_a_s = 0;

  static constexpr MessageInfo info{"PackLoad", 77, Direction::Internal,
                                    "What a test bench draws from the pack from now on."};
  static constexpr auto fields() {
    using Self = PackLoad;
    return std::array{SIMRUN_FIELD(current_a, "A", "Now; positive discharges"),
                      SIMRUN_FIELD(change_a_s, "A/s", "How fast it changes")};
  }
};

struct MotorHandover {
  Text<24> from;
  Text<24> to;

  static constexpr MessageInfo info{"MotorHandover", 72, Direction::Internal,
                                    "A commander has lost the motor, or was refused it."};
  static constexpr auto fields() {
    using Self = MotorHandover;
    return std::array{SIMRUN_FIELD(from, "", "A model's name, or `outside`"),
                      SIMRUN_FIELD(to, "", "The new commander, or the model that holds a lock")};
  }
};

struct MotorLock {
  bool is_locked = false;
  bool is_reserved = false;

  static constexpr MessageInfo info{
      "MotorLock", 73, Direction::Internal,
      "A model stops the vehicle and bars all commands, or lifts its own bar."};
  static constexpr auto fields() {
    using Self = MotorLock;
    return std::array{SIMRUN_FIELD(is_locked, "", "False lifts it"),
                      SIMRUN_FIELD(is_reserved, "", "The model's own commands are not barred")};
  }
};

struct MotorLimit {
  static constexpr std::int16_t none = std::numeric_limits<std::int16_t>::max();

  std::int16_t max_rpm = none;

  static constexpr MessageInfo info{"MotorLimit", 78, Direction::Internal,
                                    "A model caps the speed of all commands, which stay in force."};
  static constexpr auto fields() {
    using Self = MotorLimit;
    return std::array{
        SIMRUN_FIELD(max_rpm, "rpm", "0 holds the vehicle still; 32767 lifts the cap")};
  }
};

}  // namespace simrun
