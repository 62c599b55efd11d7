#include "models/messages/motor.hpp"

#include "engine/core/time.hpp"
#include "engine/input/node.hpp"

namespace simrun {

void MotorSequence::expand(Node& event, Draft& /*draft*/) {
  constexpr std::int64_t longest_us = std::numeric_limits<std::uint32_t>::max();
  Node* list = event.find("steps");
  if (list == nullptr || list->kind != Node::Kind::Array) return;
  std::vector<Node> split;
  for (Node& step : list->items) {
    const Node* seconds = step.find("duration_s");
    const bool is_long = seconds != nullptr && seconds->number * 1e6 > longest_us &&
                         seconds->number <= max_time_s && step.find("duration_us") == nullptr;
    if (!is_long) {
      split.push_back(std::move(step));
      continue;
    }
    std::int64_t left_us = to_us(seconds->number);
    step.take("duration_s");
    // A sweep's slot would reach only one of the copies, so their markers are removed.
    for (Node& value : step.items) value.marker.reset();
    for (; left_us > 0; left_us -= longest_us) {
      step.set("duration_us", Node::of_integer(std::min(left_us, longest_us), step.origin));
      split.push_back(step);
    }
  }
  list->items = std::move(split);
}

}  // namespace simrun
