#include "engine/simulation/check_tracker.hpp"

#include "engine/simulation/port.hpp"

namespace simrun {

constexpr std::size_t not_followed = SIZE_MAX;

void CheckTracker::start(std::span<const Check> checks, std::span<const double* const> signals,
                         std::span<const double> plant) {
  checks_ = checks;
  windows_.clear();
  followed_.clear();
  held_.clear();
  next_edge_ = never;
  for (const Check& check : checks) {
    const double* signal = check.signal.empty() ? nullptr : signals[check.quantity];
    Window& window =
        windows_.emplace_back(Window{signal, check.first_tick(), check.last_tick(), not_followed});
    if (signal == nullptr) continue;
    next_edge_ = std::min(next_edge_, window.first);
    if (window.first == window.last) continue;
    if (!is_among(signal, plant)) {
      held_.push_back(windows_.size() - 1);
      continue;
    }
    const auto value = static_cast<std::size_t>(signal - plant.data());
    const auto known = std::find_if(followed_.begin(), followed_.end(),
                                    [&](const Extremes& other) { return other.value == value; });
    window.followed = known - followed_.begin();
    if (known == followed_.end()) followed_.push_back({value});
  }
}

void CheckTracker::collect() {
  for (Window& window : windows_) {
    if (!window.is_open || window.followed == not_followed) continue;
    window.seen.include(followed_[window.followed].low, followed_[window.followed].high);
  }
  for (Extremes& extremes : followed_) extremes = {extremes.value};
}

void CheckTracker::pass_edge(Tick tick) {
  collect();
  next_edge_ = never;
  for (Window& window : windows_) {
    if (window.signal == nullptr || window.last < tick) continue;
    if (window.first == tick) window.seen.include(*window.signal, *window.signal);
    window.is_open = window.first <= tick && tick < window.last;
    if (window.last > tick) {
      next_edge_ = std::min(next_edge_, window.is_open ? window.last : window.first);
    }
  }
}

void CheckTracker::conclude(std::span<const double> summary, std::vector<CheckResult>& results) {
  collect();
  results.clear();
  for (std::size_t index = 0; index < checks_.size(); ++index) {
    const Check& check = checks_[index];
    const Extremes& seen = windows_[index].seen;
    double worst = unset;
    if (check.signal.empty()) {
      worst = summary[check.quantity];
    } else if (seen.low <= seen.high) {
      worst = check.margin(seen.low) < check.margin(seen.high) ? seen.low : seen.high;
    }
    results.push_back({check.margin(worst) >= 0, worst});
  }
}

}  // namespace simrun
