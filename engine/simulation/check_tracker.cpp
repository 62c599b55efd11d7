#include "engine/simulation/check_tracker.hpp"

#include <algorithm>

namespace simrun {

void CheckTracker::start(std::span<const Check> checks, const Simulator& simulator) {
  windows_.assign(checks.size(), {});
  followed_.clear();
  held_.clear();
  for (std::size_t index = 0; index < checks.size(); ++index) {
    const Check& check = checks[index];
    if (check.signal.empty() || is_set(check.at_s)) continue;
    const std::optional<std::uint32_t> value = simulator.signals[check.quantity].plant_value;
    if (!value) {
      held_.push_back(index);
      continue;
    }
    const auto known = std::ranges::find(followed_, *value, &Band::value);
    windows_[index].followed = known - followed_.begin();
    if (known == followed_.end()) followed_.push_back({infinity, -infinity, *value});
  }
  find_next_edge(checks, -1);
}

void CheckTracker::find_next_edge(std::span<const Check> checks, Tick tick) {
  next_edge_ = never;
  for (const Check& check : checks) {
    if (check.signal.empty()) continue;
    const Tick edge = check.first_tick() > tick ? check.first_tick() : check.last_tick();
    if (edge > tick) next_edge_ = std::min(next_edge_, edge);
  }
}

void CheckTracker::collect() {
  for (Window& window : windows_) {
    if (!window.is_open || window.followed == not_followed) continue;
    window.include(followed_[window.followed].low, followed_[window.followed].high);
  }
  for (Band& extremes : followed_) extremes = {infinity, -infinity, extremes.value};
}

void CheckTracker::pass_edge(std::span<const Check> checks, const ModelStates& models, Tick tick) {
  collect();
  for (std::size_t index = 0; index < checks.size(); ++index) {
    const Check& check = checks[index];
    if (check.signal.empty()) continue;
    if (check.first_tick() == tick) windows_[index].include(models.signal(check.quantity));
    windows_[index].is_open = check.first_tick() <= tick && tick < check.last_tick();
  }
  find_next_edge(checks, tick);
}

void CheckTracker::conclude(std::span<const Check> checks, std::span<const double> summary,
                            std::vector<CheckResult>& results) {
  collect();
  results.clear();
  for (std::size_t index = 0; index < checks.size(); ++index) {
    const Check& check = checks[index];
    const Window& seen = windows_[index];
    double worst = unset;
    if (check.signal.empty()) {
      worst = summary[check.quantity];
    } else if (seen.low <= seen.high) {
      const bool is_low_worse =
          check.margin_to_limits(seen.low) < check.margin_to_limits(seen.high);
      worst = is_low_worse ? seen.low : seen.high;
    }
    results.push_back({check.accepts(worst), worst});
  }
}

}  // namespace simrun
