#include "engine/analysis/replay.hpp"

#include <cerrno>
#include <cstdlib>

#include "engine/store/run_to_file.hpp"
#include "engine/store/sweep_to_file.hpp"
#include "engine/sweep/plan.hpp"

namespace simrun {
namespace {

namespace fs = std::filesystem;

// A private folder for a replay that is written only to be compared.
class Scratch {
 public:
  Scratch() = default;
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    std::error_code ignored;
    if (!folder_.empty()) fs::remove_all(folder_, ignored);
  }

  /// Returns `wanted` or, if that is empty, a path in a new temporary folder.
  fs::path wanted_or_temporary(const fs::path& wanted) {
    if (!wanted.empty()) return wanted;
    std::string pattern = fs::temp_directory_path() / "simrun-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) {
      throw SystemError("cannot make " + pattern + ": " + std::generic_category().message(errno));
    }
    folder_ = pattern;
    return folder_ / "replay.h5";
  }

 private:
  fs::path folder_;
};

[[noreturn]] void throw_replay_stopped() { throw SystemError("interrupted; nothing was verified"); }

bool ends_alike(const StoredLog& log, const Scenario& scenario, const Outcome& outcome) {
  const std::map<std::string, double> stored = log.summary();
  for (std::size_t index = 0; index < outcome.summary.size(); ++index) {
    const auto key = stored.find(std::string(scenario.schema->summary[index].name));
    if (key != stored.end() && !Allowance{}.accepts(key->second, outcome.summary[index])) {
      return false;
    }
  }
  return outcome.digest == log.header().digest && outcome.status == log.header().status;
}

}  // namespace

ReplayResult replay_run(const Simulator& simulator, const StoredLog& run, const fs::path& output,
                        const std::atomic<bool>& stop, const ProgressCallback& on_progress) {
  const Scenario scenario = compile(simulator.schema, run.draft());
  const LogHeader& header = run.header();
  const auto run_again = [&](const fs::path& log) {
    // The replay of an interrupted run goes no further than that run did.
    const Tick last_tick = header.status == RunStatus::Interrupted ? header.ticks : never;
    FinishedRun finished = run_to_file(
        simulator, scenario, log, stop,
        {.last_tick = last_tick, .keeps_log_if_stopped = false, .on_progress = on_progress});
    if (stop) throw_replay_stopped();
    return finished;
  };
  // If the stored rows give the stored digest, it is enough to compare digests. The rows of a
  // thinned or damaged log must be compared one by one, which needs a new log.
  const bool digest_covers_rows = run.digest_of_rows() == header.digest;
  Scratch scratch;
  FinishedRun again = run_again(digest_covers_rows ? output : scratch.wanted_or_temporary(output));
  Comparison comparison;
  if (!digest_covers_rows || !ends_alike(run, scenario, again.outcome)) {
    if (again.log.empty()) again = run_again(scratch.wanted_or_temporary(output));
    comparison = compare(run, StoredLog(again.log));
  }
  return {again.outcome.digest, std::move(comparison), output.empty() ? "" : again.log};
}

ReplayResult replay_sweep(const Simulator& simulator, const StoredLog& sweep,
                          const fs::path& output, std::size_t threads, std::atomic<bool>& stop,
                          const WarningCallback& on_warning, const ProgressCallback& on_progress) {
  const SweepPlan plan(simulator, sweep.draft());
  const bool is_whole = sweep.header().status == RunStatus::Complete;
  const std::size_t cases = is_whole ? plan.cases() : std::min(sweep.header().cases, plan.cases());
  Scratch scratch;
  const fs::path log = scratch.wanted_or_temporary(output);
  for (const std::string& warning : plan.sample().source->warnings) on_warning(warning);
  const FinishedSweep again = sweep_to_file(plan, log, cases, threads, stop, on_progress);
  if (again.log.empty()) throw_replay_stopped();
  return {again.digest, compare(sweep, StoredLog(again.log)), output.empty() ? "" : again.log};
}

}  // namespace simrun
