// Decides when finished cases are saved: often enough to lose little work if the process is killed,
// and seldom enough to make few files.
#pragma once

#include <chrono>

#include "engine/sweep/part_store.hpp"

namespace simrun {

/// Only one thread at a time may use it.
class Checkpoint {
 public:
  /// `cases` is the number that will be run. Saving `is_optional` if the results also go straight
  /// into the sweep's file, so that parts are needed only to resume.
  Checkpoint(PartStore& store, std::size_t cases, bool is_optional);

  /// Keeps a copy of the piece, and saves if a save is due. It does neither if saving is optional
  /// and the sweep is about to end anyway.
  void add(const Block& piece, bool has_logs);

  void save();

 private:
  using Clock = std::chrono::steady_clock;

  PartStore& store_;
  std::size_t cases_;
  bool is_optional_;
  std::size_t done_ = 0;
  PartBuffer unsaved_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point saved_ = start_;
};

}  // namespace simrun
