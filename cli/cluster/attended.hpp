// Running a sweep for a person: warnings, interrupts, the file and what is printed at the end.
#pragma once

#include "cli/cluster/runner.hpp"
#include "cli/command.hpp"

namespace simrun {

/// Shell commands to suggest.
struct SweepCommands {
  std::string scenario;  ///< `simrun sweep FILE [--set ...]`
  std::string merge;     ///< that, with the options which name and shape the output
};

/// Runs whatever is not saved, writes the file, and prints the summary. Throws SystemError on a
/// signal, having saved its work.
Exit merge_sweep(const SweepPlan& plan, const SweepOptions& options, const SweepCommands& commands);

/// Runs and saves the share of `options.shard`. Signals are treated likewise.
Exit run_shard(const SweepPlan& plan, const SweepOptions& options, const SweepCommands& commands);

struct FinishedSweep {
  std::filesystem::path log;
  std::string digest;
};

/// Runs the blocks that hold the first `cases`, trusting no saved work and leaving none. Throws
/// SystemError if a signal comes first.
FinishedSweep sweep_afresh(const SweepPlan& plan, const std::filesystem::path& output,
                           std::size_t cases);

}  // namespace simrun
