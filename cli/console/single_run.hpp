// Runs one scenario at the console: prints its warnings, progress and summary, and heeds signals.
#pragma once

#include <filesystem>

#include "cli/console/exit_status.hpp"
#include "cli/console/mishaps.hpp"
#include "engine/store/run_to_file.hpp"

namespace simrun {

/// Prints a run's warnings and errors as they come, with their virtual time.
class WarningPrinter final : public Listener {
 public:
  void on_message(Tick tick, const Envelope& envelope) override;

  /// The first of each kind of incident that the warnings told of.
  [[nodiscard]] const std::vector<Incident>& incidents() const { return incidents_; }

 private:
  std::vector<Incident> incidents_;
  std::size_t count_ = 0;
};

struct WatchedRun : FinishedRun {
  std::vector<Incident> incidents;  ///< Those that a `WarningPrinter` heard of.
};

struct RunOptions {
  Rows rows = Rows::Record;
  std::vector<Listener*> listeners;
  bool heeds_signals = true;  ///< If false, the run goes on to its end after a signal.
};

/// Calls `run_to_file`, showing its progress and stopping it on a signal.
FinishedRun run_logged(const Simulator& simulator, const Scenario& scenario,
                       const std::filesystem::path& log, RunOptions options);

/// Like `run_logged`, but also prints the warnings of the scenario and of the models.
WatchedRun run_with_warnings(const Simulator& simulator, const Scenario& scenario,
                             const std::filesystem::path& log, Rows rows = Rows::Record);

enum class SummaryFormat : bool { Table, Json };

/// Prints what happened, the summary and each check, or why the run did not finish.
Exit report_run(const Scenario& scenario, const WatchedRun& run, SummaryFormat format);

}  // namespace simrun
