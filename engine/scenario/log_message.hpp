// The one message that every model may publish.
#pragma once

#include "engine/fields/message.hpp"

namespace simrun {

enum class Severity : std::uint8_t { Debug, Info, Warn, Error };
constexpr auto enum_names(Severity) { return name_list("Debug", "Info", "Warn", "Error"); }

struct Log {
  Text<255> text;
  Severity severity = Severity::Info;
  Text<32> component;

  static constexpr MessageInfo info{"Log", 0, Direction::Outbound, "A remark from any model."};
  static constexpr auto fields() {
    using Self = Log;
    return std::array{SIMRUN_FIELD(text, "", "The remark"),
                      SIMRUN_FIELD(severity, "", "Warn and Error also go to standard error"),
                      SIMRUN_FIELD(component, "", "The model that made it")};
  }
};

}  // namespace simrun
