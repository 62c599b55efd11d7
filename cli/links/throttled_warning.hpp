// Limits how often a warning is printed, since clients can cause it at any rate.
#pragma once

#include <fmt/core.h>

#include <chrono>
#include <utility>

#include "cli/console/console.hpp"

namespace simrun {

class ThrottledWarning {
 public:
  /// Prints the first at once, then at most one in any five seconds.
  void print(std::string_view text) {
    const auto now = std::chrono::steady_clock::now();
    if (now < quiet_until_) {
      ++held_back_;
      return;
    }
    quiet_until_ = now + std::chrono::seconds(5);
    const std::size_t others = std::exchange(held_back_, 0);
    print_warning(others == 0 ? std::string(text)
                              : fmt::format("{} (and {} more since the last)", text, others));
  }

 private:
  std::chrono::steady_clock::time_point quiet_until_;
  std::size_t held_back_ = 0;
};

}  // namespace simrun
