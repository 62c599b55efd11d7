// The messages that inject faults. The scheduler itself acts on them.
#pragma once

#include "engine/core/time.hpp"
#include "engine/fields/message.hpp"

namespace simrun {

struct SetParameter {
  Text<96> key;
  double value = 0;

  static constexpr MessageInfo info{"SetParameter", 80, Direction::Inbound,
                                    "Changes a parameter from now on."};
  static constexpr auto fields() {
    using Self = SetParameter;
    return std::array{SIMRUN_FIELD(key, "", "As for `--set`").required(),
                      SIMRUN_FIELD(value, "", "A number, or true or false").required()};
  }
};

enum class FaultAction : std::uint8_t { Drop, Delay, Clear };
constexpr auto enum_names(FaultAction) { return name_list("Drop", "Delay", "Clear"); }

struct MessageFault {
  Text<47> message;
  FaultAction action = FaultAction::Drop;
  double delay_s = 0;
  double duration_s = max_time_s;

  static constexpr MessageInfo info{
      "MessageFault", 81, Direction::Inbound,
      "Drops or delays every message of one type for a while. It replaces any earlier such fault."};
  static constexpr auto fields() {
    using Self = MessageFault;
    return std::array{
        SIMRUN_FIELD(message, "", "The name of an inbound or outbound message").required(),
        SIMRUN_FIELD(action, "", "A dropped message is not logged; a delayed one when it arrives"),
        SIMRUN_FIELD(delay_s, "s", "For Delay").between(0, 3600),
        SIMRUN_FIELD(duration_s, "s", "How long the fault lasts").positive(max_time_s)};
  }
};

constexpr bool is_fault(std::uint16_t id) {
  return id == SetParameter::info.id || id == MessageFault::info.id;
}

}  // namespace simrun
