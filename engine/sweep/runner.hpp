// Runs the cases of a sweep on several threads, and hands over their results in order.
#pragma once

#include <atomic>
#include <functional>

#include "engine/kernel/target.hpp"
#include "engine/sweep/checkpoint.hpp"

namespace simrun {

class SweepWorker;

struct SweepOptions {
  Target target = widest_target();
  std::size_t threads = 1;
  std::optional<Shard> shard;  ///< If set, only the cases of this shard are run.
};

/// Receives finished blocks in order and one at a time, but on any of the sweep's threads.
using BlockCallback = std::function<void(const Block&)>;

/// Runs a sweep in memory, without any file. Returns false if `stop` was set before all cases were
/// handed to `on_block`. An exception in any thread sets `stop`, and is thrown again from here.
bool run_sweep(const SweepPlan& plan, const BlockLayout& layout, const SweepOptions& options,
               std::atomic<bool>& stop, const BlockCallback& on_block,
               const ProgressCallback& on_progress = ignore_progress);

/// One process's work on a sweep: it restores the cases that are saved, runs those that are
/// missing, and saves them. A shard, a resumed sweep and a merge differ only in their share of the
/// cases and in what they do with the blocks.
class SweepRunner {
 public:
  /// Writes the full log of one case. It never runs at the same time as another such call or as
  /// the BlockCallback, so both may use HDF5, which is not thread-safe.
  using CaseLogWriter = std::function<void(std::size_t index, const std::atomic<bool>& stop)>;

  /// Without a `store`, nothing is restored or saved. Without `write_log`, cases get no logs.
  /// `plan`, `layout` and `store` must outlive the runner.
  SweepRunner(const SweepPlan& plan, const BlockLayout& layout, const SweepOptions& options,
              PartStore* store = nullptr, CaseLogWriter write_log = {});

  [[nodiscard]] const Share& share() const { return share_; }

  /// Returns how many cases of the share were not saved when the runner was made.
  [[nodiscard]] std::size_t missing() const { return missing_; }

  /// Hands the share's first `tasks` to `on_block`, or fewer if `stop` is set.
  void run(std::size_t tasks, std::atomic<bool>& stop, const BlockCallback& on_block,
           const ProgressCallback& on_progress);

  /// Saves all cases that are finished.
  void save();

 private:
  [[nodiscard]] std::size_t count_missing() const;
  bool complete(Block& block, SweepWorker& worker, const std::atomic<bool>& stop);
  bool run_piece(Block& piece, SweepWorker& worker, const std::atomic<bool>& stop);

  const SweepPlan& plan_;
  const BlockLayout& layout_;
  SweepOptions options_;
  PartStore* store_;
  CaseLogWriter write_log_;
  Share share_;
  std::size_t missing_;
  std::mutex output_mutex_;  // Held during calls of write_log_ and of the BlockCallback.

  std::mutex finished_mutex_;  // Guards the members below.
  std::optional<Checkpoint> checkpoint_;
  ProgressCallback on_progress_;
  std::size_t done_ = 0;
};

}  // namespace simrun
