// Periodic reports on the wheels and on the health of the vehicle's parts.
#pragma once

#include "models/messages/stamped.hpp"

namespace simrun {

struct WheelState {
  larcs::Header header;
  std::array<double, 2> rpm{};
  std::array<std::int64_t, 2> encoder_ticks{};

  static constexpr MessageInfo info{"WheelState", 131, Direction::Outbound,
                                    "The left and the right wheel, at wheels.rate_hz."};
  static constexpr auto fields() {
    using Self = WheelState;
    return std::array{SIMRUN_FIELD(header, "", "In the frame base_link"),
                      SIMRUN_FIELD(rpm, "rpm", "In the last step; negative backwards"),
                      SIMRUN_FIELD(encoder_ticks, "", "Since the start; backwards counts down")};
  }
};

enum class ComponentState : std::uint8_t { Unknown, Ok, Warning, Error, Fatal };
constexpr auto enum_names(ComponentState) {
  return name_list("UNKNOWN", "OK", "WARNING", "ERROR", "FATAL");
}

struct ComponentStatus {
  Text<16> name;
  ComponentState state = ComponentState::Unknown;
  Text<47> message;
  double value = 0;

  static constexpr auto fields() {
    using Self = ComponentStatus;
    return std::array{
        SIMRUN_FIELD(name, "", "motor, battery or navigation"),
        SIMRUN_FIELD(state, "", "The worst that applies"),
        SIMRUN_FIELD(message, "", "The cause of that state"),
        SIMRUN_FIELD(value, "", "Motor degC, percent of charge, or tracking error in m")};
  }
};

struct SystemHealth {
  larcs::Header header;
  std::array<ComponentStatus, 3> components{};

  static constexpr MessageInfo info{"SystemHealth", 132, Direction::Outbound,
                                    "The vehicle against its thresholds, at health.rate_hz."};
  static constexpr auto fields() {
    using Self = SystemHealth;
    return std::array{SIMRUN_FIELD(header, "", "In the frame base_link"),
                      SIMRUN_FIELD(components, "", "Motor, battery and navigation")};
  }
};

}  // namespace simrun
