// Runs a sweep and writes its HDF5 file, either in one go or from the saved work of shards and of
// earlier attempts.
#pragma once

#include "engine/sweep/runner.hpp"
#include "engine/sweep/sizing.hpp"

namespace simrun {

struct SweepFileOptions {
  std::filesystem::path output;
  SweepOptions run;
  bool writes_logs = false;  ///< Whether each case also gets its full log.
};

struct FinishedSweep {
  std::size_t cases = 0;  ///< Fewer than were asked for if the sweep was stopped.
  std::size_t passed = 0;
  std::filesystem::path log;     ///< The file that was written, or empty if there is none.
  std::string digest;            ///< The digest of that file.
  std::optional<Sizing> sizing;  ///< Set if a complete sweep has `smallest` or `largest`.

  /// A sweep that asks for a size succeeds if it finds one, and any other if all its cases pass.
  [[nodiscard]] bool has_succeeded() const {
    return sizing ? is_set(sizing->answer) : passed == cases;
  }
};

/// A sweep that uses the work saved beside its output, and saves its own work there as it runs.
class ResumableSweep {
 public:
  /// Finds the saved cases and verifies them. `plan` must outlive this object.
  ResumableSweep(const SweepPlan& plan, SweepFileOptions options,
                 WarningCallback on_warning = ignore_warning);

  [[nodiscard]] const BlockLayout& layout() const { return layout_; }
  [[nodiscard]] const std::filesystem::path& parts_folder() const { return store_.root(); }

  /// Returns the number of cases in the shard or, if there is no shard, in the whole sweep.
  [[nodiscard]] std::size_t cases() const { return runner_.share().cases(); }

  /// Returns how many of those cases had no saved result.
  [[nodiscard]] std::size_t missing() const { return runner_.missing(); }

  /// Runs the missing cases, writes the file and removes the saved work. If it is stopped, it saves
  /// its work and writes the cases so far to a file that is named as interrupted. `on_block`
  /// receives all that goes into the file. Precondition: the options name no shard.
  FinishedSweep write_file(std::atomic<bool>& stop, const BlockCallback& on_block,
                           const ProgressCallback& on_progress = ignore_progress);

  /// Runs the missing cases of the shard and saves them, for a later `write_file` to merge.
  FinishedSweep save_shard(std::atomic<bool>& stop,
                           const ProgressCallback& on_progress = ignore_progress);

 private:
  SweepRunner make_runner();

  const SweepPlan& plan_;
  SweepFileOptions options_;
  BlockLayout layout_;
  PartStore store_;
  SweepRunner runner_;
};

/// Runs the blocks that hold the first `cases` and writes them to `output`. It neither uses saved
/// work nor leaves any, and it writes no file if it is stopped.
FinishedSweep sweep_to_file(const SweepPlan& plan, const std::filesystem::path& output,
                            std::size_t cases, std::size_t threads, std::atomic<bool>& stop,
                            const ProgressCallback& on_progress = ignore_progress);

}  // namespace simrun
