// Runs a sweep at the console: prints its warnings, progress and summary, and heeds signals.
#pragma once

#include "cli/console/single_run.hpp"
#include "engine/store/sweep_to_file.hpp"

namespace simrun {

/// What the user typed, as far as the console needs it.
struct SweepCommands {
  std::string scenario;  ///< `simrun sweep FILE [--set ...]`, to suggest to the user.
  std::string merge;     ///< The same command with its `-o`, `--logs` and `--json` options.
  SummaryFormat format = SummaryFormat::Table;
  bool names_output = false;  ///< Whether `-o` was given.
};

/// Runs whatever is not saved, writes the file, and prints the summary. On a signal, it saves its
/// work and throws SystemError.
Exit merge_sweep(const SweepPlan& plan, const SweepFileOptions& options,
                 const SweepCommands& commands);

/// Runs and saves the cases of one shard. On a signal, it saves its work and throws SystemError.
Exit run_shard(const SweepPlan& plan, const SweepFileOptions& options,
               const SweepCommands& commands);

/// Prints how much disk the logs of that many cases need. Throws SystemError if that is clearly
/// more than is free.
void announce_logs(const SweepPlan& plan, const std::filesystem::path& output, std::size_t cases);

}  // namespace simrun
