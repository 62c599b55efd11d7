// Messages that load the vehicle, and that charge its pack.
#pragma once

#include "engine/fields/message.hpp"

namespace simrun {

struct ExtraLoad {
  double power_w = 0;

  static constexpr MessageInfo info{
      "ExtraLoad", 110, Direction::Inbound,
      "Power for a lift, a heater or the like, beside drivetrain.auxiliary_w. It holds until the "
      "same sender's next, and those of all senders add up."};
  static constexpr auto fields() {
    using Self = ExtraLoad;
    return std::array{SIMRUN_FIELD(power_w, "W", "0 ends it").between(0, 1e9).required()};
  }
};

struct Payload {
  double mass_kg = 0;

  static constexpr MessageInfo info{
      "Payload", 111, Direction::Inbound,
      "What the vehicle carries for the sender from now on. Those of all senders add up, and take "
      "the place of drivetrain.payload_kg."};
  static constexpr auto fields() {
    using Self = Payload;
    return std::array{SIMRUN_FIELD(mass_kg, "kg", "0 unloads it")
                          .between(0, 1e9)
                          .also_named("payload_kg")
                          .required()};
  }
};

struct StartCharging {
  double current_a = unset;
  double power_w = unset;
  double until_percent = unset;

  static constexpr MessageInfo info{
      "StartCharging", 112, Direction::Inbound,
      "Charges a circuit battery, wherever the vehicle is. What it leaves out is as in [charger]."};
  static constexpr auto fields() {
    using Self = StartCharging;
    return std::array{SIMRUN_FIELD(current_a, "A", "The most that the charger gives").positive(1e6),
                      SIMRUN_FIELD(power_w, "W", "The most that the charger gives").positive(1e9),
                      SIMRUN_FIELD(until_percent, "%", "It stops by itself here").positive(100)};
  }
};

struct StopCharging {
  std::uint8_t reserved = 0;

  static constexpr MessageInfo info{"StopCharging", 113, Direction::Inbound,
                                    "Ends a charge, whoever started it."};
  static constexpr auto fields() {
    using Self = StopCharging;
    return std::array{SIMRUN_FIELD(reserved, "", "Ignored")};
  }
};

enum class ChargerState : std::uint8_t { Off, Charging, Waiting };
constexpr auto enum_names(ChargerState) { return name_list("Off", "Charging", "Waiting"); }

struct ChargerStatus {
  ChargerState state = ChargerState::Off;
  double soc_percent = 0;

  static constexpr MessageInfo info{"ChargerStatus", 114, Direction::Internal,
                                    "Answers StartCharging, and is sent when the state changes."};
  static constexpr auto fields() {
    using Self = ChargerStatus;
    return std::array{SIMRUN_FIELD(state, "", "It waits while the pack is too hot or too cold"),
                      SIMRUN_FIELD(soc_percent, "%", "State of charge")};
  }
};

}  // namespace simrun
