// Requests for the vehicle's state, and their replies.
#pragma once

#include "engine/fields/message.hpp"

namespace simrun {

/// The payload of a message that says nothing beyond its id.
struct Request {
  std::uint8_t reserved = 0;

  static constexpr auto fields() {
    using Self = Request;
    return std::array{SIMRUN_FIELD(reserved, "", "Ignored")};
  }
};

struct StateRequest : Request {
  static constexpr MessageInfo info{"StateRequest", 2, Direction::Inbound, "Asks for StateData."};
};

struct KinematicsRequest : Request {
  static constexpr MessageInfo info{"KinematicsRequest", 20, Direction::Inbound,
                                    "Asks for KinematicsData."};
};

struct PowerRequest : Request {
  static constexpr MessageInfo info{"PowerRequest", 30, Direction::Inbound, "Asks for PowerData."};
};

struct ThermalRequest : Request {
  static constexpr MessageInfo info{"ThermalRequest", 40, Direction::Inbound,
                                    "Asks for ThermalData."};
};

enum class SystemState : std::uint8_t { Init, Ready, Executing, Stopping, Fault };
constexpr auto enum_names(SystemState) {
  return name_list("Init", "Ready", "Executing", "Stopping", "Fault");
}

struct StateData {
  SystemState state = SystemState::Init;

  static constexpr MessageInfo info{"StateData", 3, Direction::Outbound, "The lifecycle state."};
  static constexpr auto fields() {
    using Self = StateData;
    return std::array{SIMRUN_FIELD(state, "",
                                   "Executing while a command runs; Stopping while mass carries on "
                                   "after it; Fault while overheated")};
  }
};

struct KinematicsData {
  std::uint32_t cmd_id = 0;
  std::uint32_t elapsed_us = 0;
  float position_m = 0;
  float speed_mps = 0;

  static constexpr MessageInfo info{"KinematicsData", 21, Direction::Outbound,
                                    "Position and speed after the last step."};
  static constexpr auto fields() {
    using Self = KinematicsData;
    return std::array{SIMRUN_FIELD(cmd_id, "", "The latest command"),
                      SIMRUN_FIELD(elapsed_us, "us", "Since cmd_id changed; it saturates"),
                      SIMRUN_FIELD(position_m, "m", "Along x"),
                      SIMRUN_FIELD(speed_mps, "m/s", "0 once the motor has stopped")};
  }
};

struct PowerData {
  std::uint32_t cmd_id = 0;
  float voltage_v = 0;
  float current_a = 0;
  std::uint8_t state_of_charge = 0;

  static constexpr MessageInfo info{"PowerData", 31, Direction::Outbound,
                                    "The pack after the last step."};
  static constexpr auto fields() {
    using Self = PowerData;
    return std::array{SIMRUN_FIELD(cmd_id, "", "The latest command"),
                      SIMRUN_FIELD(voltage_v, "V", "Pack voltage"),
                      SIMRUN_FIELD(current_a, "A", "Idle current once the motor has stopped"),
                      SIMRUN_FIELD(state_of_charge, "%", "Rounded down")};
  }
};

struct ThermalData {
  float motor_temp_c = 0;
  float battery_temp_c = 0;

  static constexpr MessageInfo info{"ThermalData", 41, Direction::Outbound,
                                    "Temperatures after the last step."};
  static constexpr auto fields() {
    using Self = ThermalData;
    return std::array{SIMRUN_FIELD(motor_temp_c, "degC", "Motor"),
                      SIMRUN_FIELD(battery_temp_c, "degC", "Pack")};
  }
};

}  // namespace simrun
