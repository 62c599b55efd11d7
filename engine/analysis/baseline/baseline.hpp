// What is kept of a run to compare later ones with. Its size does not grow with the run's length.
#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "engine/core/time.hpp"
#include "engine/input/text.hpp"

namespace simrun {

/// Cuts a run into spans. Span 0 is row 0; each other ends with a sample, the last at `ticks`.
struct Grid {
  Tick ticks = 0;
  Tick span_ticks = 1;

  /// A few dozen spans of a round length.
  static Grid covering(Tick ticks);

  [[nodiscard]] std::size_t span_of(Tick tick) const {
    return (tick + span_ticks - 1) / span_ticks;
  }
  [[nodiscard]] std::size_t spans() const { return span_of(ticks) + 1; }
  [[nodiscard]] Tick end_of(std::size_t span) const {
    return std::min(static_cast<Tick>(span) * span_ticks, ticks);
  }
};

struct Span {
  double last = 0;
  double low = 0;  ///< The lowest and highest values include the sample before the span.
  double high = 0;
  /// The hash of the span's rows. It is empty if they all equal the sample before, bit for bit.
  std::string hash;
};

struct MessageTally {
  std::int64_t count = 0;
  std::string hash;  ///< The hash of the messages' ticks and payloads.
  /// The same hash over only those messages that the scenario sent; empty if it sent none.
  std::string events;
};

struct Baseline {
  template <class Value>
  using ByName = std::map<std::string, Value, std::less<>>;

  /// The path of the scenario that the baseline belongs to, from the project's root.
  std::string scenario;
  std::string digest;
  Grid grid;
  ByName<double> summary;
  ByName<MessageTally> messages;
  ByName<std::vector<Span>> signals;
};

/// TOML, with a line for each span in which a signal moves.
std::string write_baseline(const Baseline& baseline);

/// Throws InputError with file, line and key.
Baseline read_baseline(const std::filesystem::path& file, Warnings& warnings);

}  // namespace simrun
