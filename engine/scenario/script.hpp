// A scenario's events: what is sent, and when.
#pragma once

#include <vector>

#include "engine/core/time.hpp"
#include "engine/fields/field.hpp"

namespace simrun {

struct Event {
  double at_s = 0;
  double every_s = unset;
  double until_s = unset;
  bool on_its_own = false;
  std::uint16_t message_id = 0;
  std::size_t offset = 0;  ///< Where the event's first payload starts in Script::payloads.
  std::size_t pages = 1;

  static constexpr auto fields() {
    using Self = Event;
    return std::array{
        SIMRUN_FIELD(at_s, "s", "When it is first sent").between(0, max_time_s),
        SIMRUN_FIELD(every_s, "s", "Time between repeats").between(dt_s, max_time_s),
        SIMRUN_FIELD(until_s, "s", "The last time at which it may repeat").between(0, max_time_s),
        SIMRUN_FIELD(on_its_own, "",
                     "Parameters changed before it at this tick take effect first")};
  }
};

/// One delivery of an event. Deliveries are ordered by tick, then by place in the file.
struct Delivery {
  Tick tick;
  std::size_t event;
  std::int64_t time_us;  ///< The time before rounding to a tick, so that repeats do not drift.

  bool operator>(const Delivery& other) const {
    return tick != other.tick ? tick > other.tick : event > other.event;
  }
};

struct Script {
  std::vector<Event> events;  ///< The events are in file order.
  std::vector<std::byte> payloads;
  std::vector<Delivery> first_deliveries;
  bool has_faults = false;

  /// Rebuilds `first_deliveries` from the events. Throws KeyError.
  void schedule();
};

}  // namespace simrun
