// Runs a scenario again from its result file alone, and compares what comes out with that file.
#pragma once

#include <atomic>

#include "engine/analysis/compare/comparison.hpp"
#include "engine/core/callbacks.hpp"

namespace simrun {

struct Simulator;

struct ReplayResult {
  std::string digest;
  Comparison comparison;      ///< Compares the stored file with the replay, in that order.
  std::filesystem::path log;  ///< The file that was written, or empty if there is none.

  [[nodiscard]] bool reproduces(const StoredLog& stored) const {
    return digest == stored.header().digest && comparison.agrees();
  }
};

/// Replays a run. If `output` is empty, it leaves no file. Throws SystemError if `stop` is set.
ReplayResult replay_run(const Simulator& simulator, const StoredLog& run,
                        const std::filesystem::path& output, const std::atomic<bool>& stop,
                        const ProgressCallback& on_progress = ignore_progress);

/// Replays the cases that a sweep's file holds. `output` and `stop` work as in `replay_run`.
ReplayResult replay_sweep(const Simulator& simulator, const StoredLog& sweep,
                          const std::filesystem::path& output, std::size_t threads,
                          std::atomic<bool>& stop,
                          const WarningCallback& on_warning = ignore_warning,
                          const ProgressCallback& on_progress = ignore_progress);

}  // namespace simrun
