// A quantity to which each model, and the outside, contributes a value of its own.
#pragma once

#include <array>
#include <numeric>

#include "engine/simulation/bus.hpp"

namespace simrun {

class PerSender {
 public:
  /// Replaces what that sender said before.
  void set(Sender sender, double value) {
    values_[sender] = value;
    has_any_ = true;
  }

  [[nodiscard]] bool has_any() const { return has_any_; }
  [[nodiscard]] double sum() const {
    return has_any_ ? std::accumulate(values_.begin(), values_.end(), 0.0) : 0;
  }

 private:
  std::array<double, outside + 1> values_{};
  bool has_any_ = false;
};

}  // namespace simrun
