// Running one scenario for a person: warnings, progress, interrupts, the log and the summary.
#pragma once

#include <filesystem>

#include "cli/command.hpp"
#include "engine/simulation/run.hpp"

namespace simrun {

/// Prints a run's warnings and errors as they come, with their virtual time.
class WarningPrinter final : public Listener {
 public:
  void on_message(Tick tick, const Envelope& envelope) override;

 private:
  std::size_t count_ = 0;
};

struct FinishedRun {
  Outcome outcome;
  std::filesystem::path log;  ///< empty if none was written
};

struct RunOptions {
  Rows rows = Rows::Record;
  std::vector<Listener*> listeners;
  Tick last_tick = never;  ///< a run that is not over by then ends as interrupted
  bool shows_progress = true;
  bool keeps_log_on_signal = true;
  bool heeds_signals = true;
};

/// Runs until the end or a signal. With an empty `log`, no file is written. All logs are made here,
/// because how a run is cut up decides the order of chunks in its file.
FinishedRun run_logged(const Simulator& simulator, const Scenario& scenario,
                       const std::filesystem::path& log, RunOptions options);

/// The same, printing the scenario's and the models' warnings.
FinishedRun run_attended(const Simulator& simulator, const Scenario& scenario,
                         const std::filesystem::path& log, Rows rows = Rows::Record,
                         std::vector<Listener*> listeners = {});

enum class SummaryFormat : bool { Table, Json };

/// Prints the summary and each check, or why the run did not finish.
Exit report_run(const Scenario& scenario, const FinishedRun& run, SummaryFormat format);

/// "pass  motor_temp_c <= 80  (21.96)".
std::string describe_check(const Check& check, const CheckResult& result);

}  // namespace simrun
