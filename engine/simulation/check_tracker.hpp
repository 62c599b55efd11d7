// Follows the signals that checks are about, without looking at every row: the plant's kernel
// keeps their extremes, and these are handed to the checks whenever a window opens or closes.
#pragma once

#include <span>
#include <vector>

#include "engine/scenario/scenario.hpp"

namespace simrun {

struct Extremes {
  std::size_t value = 0;  ///< its index in the plant
  double low = infinity;
  double high = -infinity;

  void include(double lowest, double highest) {
    low = std::min(low, lowest);
    high = std::max(high, highest);
  }
};

class CheckTracker {
 public:
  /// `signals` says where each of the schema's signals lives. All must outlive the run.
  void start(std::span<const Check> checks, std::span<const double* const> signals,
             std::span<const double> plant);

  /// The plant's values that the kernel has to follow.
  std::span<Extremes> followed() { return followed_; }

  /// The next tick whose row it has to see, or `never`.
  [[nodiscard]] Tick next_tick() const { return next_edge_; }

  /// Notes the signals that models hold outside the plant, which change only when they act.
  void see_held_signals() {
    for (const std::size_t index : held_) {
      Window& window = windows_[index];
      if (window.is_open) window.seen.include(*window.signal, *window.signal);
    }
  }

  /// Call with the signals as they are in the row of `tick`, at least at each `next_tick`.
  void see_row(Tick tick) {
    see_held_signals();
    if (tick == next_edge_) pass_edge(tick);
  }

  /// A result for each check. One whose time never came fails.
  void conclude(std::span<const double> summary, std::vector<CheckResult>& results);

 private:
  struct Window {
    const double* signal;  // null for a check of the summary
    Tick first;
    Tick last;
    std::size_t followed;  // its entry of followed_, if it has one
    bool is_open = false;
    Extremes seen;
  };

  void collect();
  void pass_edge(Tick tick);

  std::span<const Check> checks_;
  std::vector<Window> windows_;
  std::vector<Extremes> followed_;
  std::vector<std::size_t> held_;  // windows on signals outside the plant
  Tick next_edge_ = never;
};

}  // namespace simrun
