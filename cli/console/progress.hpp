// Shows the progress of a run or a sweep on standard error.
#pragma once

#include <chrono>
#include <cstdint>

#include "engine/core/callbacks.hpp"

namespace simrun {

/// On a terminal, this is a line that rewrites itself. It appears once the work has taken a while,
/// and the destructor clears it. Without a terminal, as in a batch job, a sweep prints a new line
/// now and then, and a run prints nothing.
class Progress {
 public:
  enum class Of : std::uint8_t { Run, Sweep };

  explicit Progress(Of work) : work_(work) {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  /// Returns the callback to give to the engine. It must not outlive this object. If the
  /// object is a temporary in the call to the engine, the line is cleared when that call returns.
  ProgressCallback callback();

 private:
  using Clock = std::chrono::steady_clock;

  void show(double done, double total);

  Of work_;
  bool is_on_screen_ = false;
  Clock::time_point started_at_ = Clock::now();
  Clock::time_point shown_at_ = started_at_;
};

}  // namespace simrun
