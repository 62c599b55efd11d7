#include "engine/scenario/timeline.hpp"

#include <algorithm>

namespace simrun {

constexpr auto is_later = [](const Delivery& a, const Delivery& b) { return a > b; };

void Timeline::start(const Script& script) {
  script_ = &script;
  sent_ = 0;
  repeats_.clear();
}

Envelope Timeline::pop() {
  const Delivery due = *next();
  if (next() == repeats_.data()) {
    std::pop_heap(repeats_.begin(), repeats_.end(), is_later);
    repeats_.pop_back();
  } else {
    ++sent_;
  }
  const Event& event = script_->events[due.event];
  if (is_set(event.every_s)) {
    const std::int64_t again_us = due.time_us + to_us(event.every_s);
    if (!is_set(event.until_s) || again_us <= to_us(event.until_s)) {
      repeats_.push_back({tick_at_us(again_us), due.event, again_us});
      std::push_heap(repeats_.begin(), repeats_.end(), is_later);
    }
  }
  return {&script_->payloads[event.offset], static_cast<std::uint32_t>(event.pages),
          event.message_id, outside};
}

}  // namespace simrun
