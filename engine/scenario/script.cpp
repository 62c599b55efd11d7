#include "engine/scenario/script.hpp"

#include <fmt/core.h>

#include "engine/scenario/fault_messages.hpp"

namespace simrun {

void Script::schedule() {
  first_deliveries.clear();
  for (std::size_t index = 0; index < events.size(); ++index) {
    const Event& event = events[index];
    if (is_set(event.until_s) && (!is_set(event.every_s) || event.until_s < event.at_s)) {
      throw KeyError(fmt::format("event[{}].until_s", index),
                     is_set(event.every_s) ? "must not be before at_s" : "needs every_s");
    }
    has_faults = has_faults || is_fault(event.message_id);
    first_deliveries.push_back({to_ticks(event.at_s), index, to_us(event.at_s)});
  }
  std::sort(first_deliveries.begin(), first_deliveries.end(),
            [](const Delivery& a, const Delivery& b) { return b > a; });
}

}  // namespace simrun
