// A run's progress through its script.
#pragma once

#include <optional>
#include <vector>

#include "engine/simulation/bus.hpp"

namespace simrun {

class Timeline {
 public:
  /// The script must outlive the run.
  void start(const Script& script);

  /// The tick of the next delivery, or `never`.
  [[nodiscard]] Tick next_tick() const {
    const Delivery* delivery = next();
    return delivery != nullptr ? delivery->tick : never;
  }

  /// Precondition: there is a next delivery.
  Envelope pop();

 private:
  [[nodiscard]] const Delivery* next() const {
    const auto& firsts = script_->first_deliveries;
    const Delivery* first = sent_ < firsts.size() ? &firsts[sent_] : nullptr;
    if (repeats_.empty()) return first;
    return first == nullptr || *first > repeats_.front() ? &repeats_.front() : first;
  }

  const Script* script_ = nullptr;
  std::size_t sent_ = 0;           // of the first deliveries
  std::vector<Delivery> repeats_;  // a heap, earliest first
};

}  // namespace simrun
