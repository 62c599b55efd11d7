// A [[stop]] table, which ends a run before its duration is over.
#pragma once

#include "engine/fields/field.hpp"

namespace simrun {

struct StopCondition {
  Text<64> signal;
  Text<64> when;
  double at_most = unset;
  double at_least = unset;
  std::size_t quantity = 0;  ///< An index into the schema's signals or summary keys.

  static constexpr auto fields() {
    using Self = StopCondition;
    return std::array{
        SIMRUN_FIELD(when, "",
                     "A summary key such as `battery_empty_s`: stop once it has happened"),
        SIMRUN_FIELD(signal, "", "In place of `when`: the signal to watch"),
        SIMRUN_FIELD(at_most, "", "Stop once the signal is this low"),
        SIMRUN_FIELD(at_least, "", "Stop once the signal is this high")};
  }

  [[nodiscard]] bool is_met_by(double value) const { return value <= at_most || value >= at_least; }
};

}  // namespace simrun
