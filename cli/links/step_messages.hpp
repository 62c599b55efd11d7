// How a client moves a lockstep clock. These stay in the link and never reach the bus.
#pragma once

#include "engine/core/time.hpp"
#include "engine/fields/message.hpp"

namespace simrun {

inline constexpr Tick max_step_ticks = 3600 * ticks_per_s;

struct StepRequest {
  std::uint32_t ticks = 1;

  static constexpr MessageInfo info{"StepRequest", 90, Direction::Inbound,
                                    "Takes steps under `--lockstep`, and asks for StepDone."};
  static constexpr auto fields() {
    using Self = StepRequest;
    return std::array{
        SIMRUN_FIELD(ticks, "", "How many; 0 only reads the clock, and works under any clock")
            .between(0, max_step_ticks)};
  }
};

struct StepDone {
  std::int64_t tick = 0;
  std::uint32_t datagrams = 0;
  bool has_more = false;
  bool is_over = false;

  static constexpr MessageInfo info{"StepDone", 91, Direction::Outbound,
                                    "Follows all that was sent during those steps."};
  static constexpr auto fields() {
    using Self = StepDone;
    return std::array{
        SIMRUN_FIELD(tick, "", "Steps taken since the start"),
        SIMRUN_FIELD(datagrams, "", "Sent to this client since the last StepDone"),
        SIMRUN_FIELD(has_more, "", "It stopped early: ask for the steps that are left, even if 0"),
        SIMRUN_FIELD(is_over, "", "The session has ended, and nothing more is answered")};
  }
};

}  // namespace simrun
