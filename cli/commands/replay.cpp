#include <fmt/core.h>

#include "cli/cluster/launcher.hpp"
#include "cli/commands/command.hpp"
#include "cli/console/console.hpp"
#include "cli/console/interrupt.hpp"
#include "cli/console/open_log.hpp"
#include "cli/console/output_path.hpp"
#include "cli/console/progress.hpp"
#include "cli/console/replay_report.hpp"
#include "cli/console/single_run.hpp"
#include "engine/analysis/case_replay.hpp"
#include "engine/core/error.hpp"

namespace simrun {
namespace {

ReplayResult replay_file(const Simulator& simulator, const StoredLog& log,
                         const std::filesystem::path& output) {
  const bool is_sweep = log.header().is_sweep;
  Progress progress(is_sweep ? Progress::Of::Sweep : Progress::Of::Run);
  if (!is_sweep) return replay_run(simulator, log, output, catch_interrupts(), progress.callback());
  return replay_sweep(simulator, log, output, default_threads(), catch_interrupts(), print_warning,
                      progress.callback());
}

Exit replay_case(const Simulator& simulator, const StoredLog& sweep, std::size_t index,
                 const std::filesystem::path& output) {
  CaseReplay replay(simulator, sweep, index);
  const WatchedRun run = run_with_warnings(simulator, replay.scenario(), output);
  const Exit status = report_run(replay.scenario(), run, SummaryFormat::Table);
  if (status == Exit::Unfinished) return status;
  return report_case_replay(sweep, index, replay.differences(run.outcome));
}

class ReplayCommand final : public Command {
  void declare(Arguments& arguments) override {
    arguments.describe("Run again from a log alone, and verify its digest",
                       "  simrun replay results/ramp.h5\n"
                       "  simrun replay results/ramp.h5 -o again.h5\n"
                       "  simrun replay results/cooling_sweep.h5 --case 17");
    arguments.required("FILE", file_, "A run's or a sweep's file");
    arguments.optional("-o,--output", output_, "OUT.h5", "Keep the new log");
    arguments.optional("--case", case_, "K",
                       "Only case K of a sweep, logged to results/<name>.case-K.h5 or -o");
  }

  Exit execute(const Simulator& simulator) override {
    const StoredLog log = open_log(file_);
    if (case_) {
      check_case(log.header(), *case_);
      return replay_case(simulator, log, *case_, output(log, fmt::format(".case-{}.h5", *case_)));
    }
    return report_replay(log,
                         replay_file(simulator, log, output_.empty() ? "" : output(log, ".h5")));
  }

  void check_case(const LogHeader& header, std::int64_t index) const {
    if (!header.is_sweep) throw InputError("--case needs a sweep, but " + file_ + " holds a run");
    if (header.cases == 0) throw InputError(file_ + " holds no cases");
    if (index < 0 || static_cast<std::size_t>(index) >= header.cases) {
      throw InputError(fmt::format("--case must be from 0 to {}", header.cases - 1));
    }
  }

  [[nodiscard]] std::filesystem::path output(const StoredLog& log, std::string_view suffix) const {
    std::filesystem::path path = prepare_output(output_, log.header().name, suffix);
    refuse_to_replace(log, path);
    return path;
  }

  std::string file_;
  std::string output_;
  std::optional<std::int64_t> case_;
};

}  // namespace

std::unique_ptr<Command> replay_command() { return std::make_unique<ReplayCommand>(); }

}  // namespace simrun
