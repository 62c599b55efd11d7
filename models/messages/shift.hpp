// What a shift says of its progress.
#pragma once

#include "engine/fields/message.hpp"

namespace simrun {

enum class ShiftActivity : std::uint8_t { ToStop, AtStop, ToCharger, AtCharger, Finished, Ended };
constexpr auto enum_names(ShiftActivity) {
  return name_list("ToStop", "AtStop", "ToCharger", "AtCharger", "Finished", "Ended");
}

struct ShiftStatus {
  ShiftActivity activity = ShiftActivity::ToStop;
  bool is_paused = false;
  std::uint16_t stop = 0;
  std::uint32_t laps = 0;

  static constexpr MessageInfo info{"ShiftStatus", 115, Direction::Outbound,
                                    "Sent whenever one of its fields changes."};
  static constexpr auto fields() {
    using Self = ShiftStatus;
    return std::array{
        SIMRUN_FIELD(activity, "", "It has Ended if it lost the motor or missed a place"),
        SIMRUN_FIELD(is_paused, "", "A lock or an empty pack holds it"),
        SIMRUN_FIELD(stop, "", "The present or next stop, counted from 0"),
        SIMRUN_FIELD(laps, "", "Finished laps")};
  }
  bool operator==(const ShiftStatus&) const = default;
};

}  // namespace simrun
