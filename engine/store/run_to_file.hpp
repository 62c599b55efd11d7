// Runs one scenario and writes its log.
#pragma once

#include <atomic>
#include <filesystem>

#include "engine/core/callbacks.hpp"
#include "engine/simulation/run.hpp"

namespace simrun {

struct FinishedRun {
  Outcome outcome;
  std::filesystem::path log;  ///< The file that was written, or empty if there is none.
};

struct RunFileOptions {
  Rows rows = Rows::Record;
  std::vector<Listener*> listeners;
  Tick last_tick = never;  ///< A run that is not over by this tick ends as interrupted.
  bool keeps_log_if_stopped = true;
  ProgressCallback on_progress = ignore_progress;
};

/// Runs until the scenario ends or `stop` is set. If `log` is empty, no file is written. All logs
/// are made here, because the size of the steps in which a run advances decides the order of the
/// chunks in its file.
FinishedRun run_to_file(const Simulator& simulator, const Scenario& scenario,
                        const std::filesystem::path& log, const std::atomic<bool>& stop,
                        RunFileOptions options = {});

}  // namespace simrun
