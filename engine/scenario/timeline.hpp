// How far a run has come through its script.
#pragma once

#include <tuple>
#include <vector>

#include "engine/scenario/script.hpp"

namespace simrun {

/// A timeline holds only positions, so each call is given the script that they refer to.
class Timeline {
 public:
  void restart() {
    sent_ = 0;
    repeats_.clear();
  }

  /// The tick of the next delivery, or `never`.
  [[nodiscard]] Tick next_tick(const Script& script) const {
    const Delivery* delivery = next(script);
    return delivery != nullptr ? delivery->tick : never;
  }

  /// Moves past the next delivery, and returns the index of its event. Precondition: there is one.
  std::size_t pop(const Script& script);

  auto saved_members() { return std::tie(sent_, repeats_); }

 private:
  [[nodiscard]] const Delivery* next(const Script& script) const {
    const auto& firsts = script.first_deliveries;
    const Delivery* first = sent_ < firsts.size() ? &firsts[sent_] : nullptr;
    if (repeats_.empty()) return first;
    return first == nullptr || *first > repeats_.front() ? &repeats_.front() : first;
  }

  std::size_t sent_ = 0;           // How many events have had their first delivery.
  std::vector<Delivery> repeats_;  // A heap, with the earliest first.
};

}  // namespace simrun
