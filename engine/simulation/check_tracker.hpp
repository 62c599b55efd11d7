// Follows the signals that checks are about, without looking at every row: the plant's kernel
// keeps their extremes, and these are handed to the checks whenever a window opens or closes.
#pragma once

#include <span>
#include <tuple>
#include <vector>

#include "engine/simulation/model_states.hpp"

namespace simrun {

/// It keeps what it has seen, and reads times and limits from the scenario's checks at each call.
/// So it can go on with other checks that have not differed from its own so far.
class CheckTracker {
 public:
  void start(std::span<const Check> checks, const Simulator& simulator);
  /// Looks for the first window that opens or closes after `tick`.
  void find_next_edge(std::span<const Check> checks, Tick tick);

  /// The plant's values that the kernel has to follow.
  std::span<Band> followed() { return followed_; }
  /// The next tick whose row it has to see, or `never`.
  [[nodiscard]] Tick next_tick() const { return next_edge_; }

  /// Notes the signals that models hold outside the plant, which change only when they act.
  void see_held_signals(std::span<const Check> checks, const ModelStates& models) {
    for (const std::size_t index : held_) {
      if (windows_[index].is_open) windows_[index].include(models.signal(checks[index].quantity));
    }
  }

  /// Call with the signals as they are in the row of `tick`, at least at each `next_tick`.
  void see_row(std::span<const Check> checks, const ModelStates& models, Tick tick) {
    see_held_signals(checks, models);
    if (tick == next_edge_) pass_edge(checks, models, tick);
  }

  /// Gives a result for each check. One whose time never came fails.
  void conclude(std::span<const Check> checks, std::span<const double> summary,
                std::vector<CheckResult>& results);

  auto saved_members() { return std::tie(windows_, followed_, held_, next_edge_); }

 private:
  static constexpr std::size_t not_followed = SIZE_MAX;

  // The stretch of the run that one check looks at, and the extremes seen in it.
  struct Window {
    void include(double value) { include(value, value); }
    void include(double lowest, double highest) {
      low = std::min(low, lowest);
      high = std::max(high, highest);
    }

    std::size_t followed = not_followed;  // Its entry in `followed_`.
    bool is_open = false;
    double low = infinity;
    double high = -infinity;
  };

  void collect();
  void pass_edge(std::span<const Check> checks, const ModelStates& models, Tick tick);

  std::vector<Window> windows_;  // One for each check.
  std::vector<Band> followed_;
  std::vector<std::size_t> held_;  // The checks of signals outside the plant.
  Tick next_edge_ = never;
};

}  // namespace simrun
