// One process's work on a sweep: it takes what is saved, runs what is missing, and saves that.
// A shard, a resumed sweep and a merge differ only in their share and in what they do with blocks.
#pragma once

#include <atomic>
#include <functional>

#include "cli/cluster/checkpoint.hpp"
#include "cli/console/console.hpp"
#include "engine/kernel/target.hpp"

namespace simrun {

class SweepWorker;

struct SweepOptions {
  std::filesystem::path output;
  Target target = widest_target();
  std::size_t threads = 1;
  bool writes_logs = false;
  std::optional<Shard> shard;  ///< else the whole sweep, to be merged
};

class SweepRunner {
 public:
  /// Without a `store`, nothing is restored or saved. It gives up once `stop` is set. The arguments
  /// must outlive it.
  SweepRunner(const SweepPlan& plan, const BlockLayout& layout, const SweepOptions& options,
              PartStore* store, std::atomic<bool>& stop);

  [[nodiscard]] const Share& share() const { return share_; }

  /// How many cases of the share are not saved.
  [[nodiscard]] std::size_t missing() const { return missing_; }

  /// Hands the share's first `tasks` to `take`, in order, or fewer if it is stopped. `take` may
  /// use HDF5.
  void run(std::size_t tasks, const std::function<void(const Block&)>& take);

  /// Saves all that is finished.
  void save();

 private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] std::size_t count_missing() const;
  bool complete(Block& block, SweepWorker& worker);
  bool run_piece(Block& piece, SweepWorker& worker);
  void show_progress();

  const SweepPlan& plan_;
  const BlockLayout& layout_;
  const SweepOptions& options_;
  PartStore* store_;
  Share share_;
  std::size_t missing_;
  std::atomic<bool>& stop_;
  std::mutex hdf5_mutex_;  // the library is not thread-safe

  std::mutex finished_mutex_;  // for all below
  std::optional<Checkpoint> checkpoint_;
  std::optional<Progress> progress_;
  std::size_t done_ = 0;
  Clock::time_point start_ = Clock::now();
  Clock::time_point noted_ = start_;
};

}  // namespace simrun
