// When finished work is saved: soon enough to lose little, and seldom enough to make few files.
#pragma once

#include <chrono>

#include "cli/cluster/part_store.hpp"

namespace simrun {

/// For one thread at a time.
class Checkpoint {
 public:
  /// `cases` are to be run. If they go straight into the merged file, saving is only insurance.
  Checkpoint(PartStore& store, std::size_t cases, bool is_insurance);

  /// Keeps a copy, unless the sweep is too quick to insure, and saves if that is due.
  void add(const Block& piece, bool has_logs);

  void save();

 private:
  using Clock = std::chrono::steady_clock;

  PartStore& store_;
  std::size_t cases_;
  bool is_insurance_;
  std::size_t done_ = 0;
  PartBuffer unsaved_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point saved_ = start_;
};

}  // namespace simrun
