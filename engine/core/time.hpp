// Virtual time is a count of 10 ms ticks. Seconds are used only in input and output.
#pragma once

#include <cstdint>
#include <limits>

namespace simrun {

using Tick = std::int64_t;

inline constexpr std::int64_t dt_us = 10'000;
inline constexpr double dt_s = 0.01;
inline constexpr Tick ticks_per_s = 100;
inline constexpr Tick never = std::numeric_limits<Tick>::max();
inline constexpr double max_time_s = 1e8;

/// Precondition: 0 <= seconds <= max_time_s.
constexpr std::int64_t to_us(double seconds) {
  const double us = seconds * 1e6;
  const auto whole = static_cast<std::int64_t>(us);
  return us - static_cast<double>(whole) < 0.5 ? whole : whole + 1;
}

/// The first tick that is not before `us`.
constexpr Tick tick_at_us(std::int64_t us) { return (us + dt_us - 1) / dt_us; }

/// Rounds to microseconds first: 0.07 / 0.01 is a little over 7 in binary.
constexpr Tick to_ticks(double seconds) { return tick_at_us(to_us(seconds)); }

constexpr double to_seconds(Tick tick) { return static_cast<double>(tick) / ticks_per_s; }

}  // namespace simrun
