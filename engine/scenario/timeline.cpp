#include "engine/scenario/timeline.hpp"

#include <algorithm>
#include <functional>

namespace simrun {

std::size_t Timeline::pop(const Script& script) {
  const Delivery due = *next(script);
  if (next(script) == repeats_.data()) {
    std::pop_heap(repeats_.begin(), repeats_.end(), std::greater{});
    repeats_.pop_back();
  } else {
    ++sent_;
  }
  const Event& event = script.events[due.event];
  if (is_set(event.every_s)) {
    const std::int64_t again_us = due.time_us + to_us(event.every_s);
    if (!is_set(event.until_s) || again_us <= to_us(event.until_s)) {
      repeats_.push_back({tick_at_us(again_us), due.event, again_us});
      std::push_heap(repeats_.begin(), repeats_.end(), std::greater{});
    }
  }
  return due.event;
}

}  // namespace simrun
