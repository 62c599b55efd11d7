// When periodic reports are due: the n-th at the first tick that is not before n / rate.
#pragma once

#include <algorithm>
#include <cmath>

#include "engine/core/time.hpp"

namespace simrun {

/// A cadence keeps no state, so its rate may change during a run, and a rate that does not divide
/// the tick rate does not drift. With a rate of 0, no report is ever due.
struct Cadence {
  double rate_hz;

  [[nodiscard]] bool is_due(Tick tick) const { return count(tick) > count(tick - 1); }

  [[nodiscard]] Tick next_after(Tick tick) const {
    if (rate_hz * max_time_s < 1) return never;
    const double wanted = count(tick) + 1;
    Tick next = std::max(tick + 1, static_cast<Tick>((wanted - slack) * ticks_per_s / rate_hz));
    while (count(next) < wanted) ++next;
    return next;
  }

 private:
  static constexpr double slack = 1e-9;  // 0.1 Hz is not quite a tenth in binary

  [[nodiscard]] double count(Tick tick) const {
    return std::floor(static_cast<double>(tick) * rate_hz / ticks_per_s + slack);
  }
};

}  // namespace simrun
