// Tests one file: runs it, judges its checks, and compares or rewrites its baseline.
#pragma once

#include <atomic>

#include "engine/analysis/regression/fragments.hpp"
#include "engine/analysis/regression/layout.hpp"
#include "engine/analysis/regression/result.hpp"
#include "engine/core/callbacks.hpp"

namespace simrun {

class Listener;
struct Outcome;
struct Scenario;
struct Simulator;

enum class Baselines : bool { Compare, Update };

struct TestOptions {
  Baselines mode = Baselines::Compare;
  std::vector<Listener*> listeners;  ///< They hear the run, including the models' warnings.
  WarningCallback on_warning = ignore_warning;  ///< Receives warnings about the files.
  ProgressCallback on_progress = ignore_progress;
  /// If set, it is called when the run is complete.
  std::function<void(const Scenario&, const Outcome&)> on_outcome;
};

/// Bad input and failed writes go into the result, so that they stop no other file.
TestResult test_file(const Simulator& simulator, const std::filesystem::path& file,
                     const BaselinePlace& place, Fragments& fragments,
                     const std::atomic<bool>& stop, const TestOptions& options = {});

}  // namespace simrun
