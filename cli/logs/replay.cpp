#include "cli/logs/replay.hpp"

#include <cerrno>
#include <cstdlib>

#include "cli/cluster/attended.hpp"
#include "cli/console/console.hpp"
#include "cli/console/interrupt.hpp"
#include "cli/console/single_run.hpp"
#include "cli/logs/differences.hpp"
#include "engine/core/version.hpp"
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

  /// `wanted`, unless that is empty.
  fs::path file_unless(const fs::path& wanted) {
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

// Goes no further than an interrupted run did. A signal leaves no file.
FinishedRun run_again(const Simulator& simulator, const Scenario& scenario, const LogHeader& header,
                      const fs::path& output) {
  const Tick last_tick = header.status == Status::Interrupted ? header.ticks : never;
  FinishedRun finished = run_logged(simulator, scenario, output,
                                    {.last_tick = last_tick, .keeps_log_on_signal = false});
  if (catch_interrupts()) throw SystemError("interrupted; nothing was verified");
  return finished;
}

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

Exit print_verdict(const StoredLog& log, const std::string& digest, const Comparison& comparison,
                   const fs::path& written) {
  const LogHeader& header = log.header();
  const bool is_verified = digest == header.digest && comparison.agrees();
  if (is_verified) {
    fmt::print(
        "{}: reproduced {} {}{}, digest {}\n", printable(header.name),
        header.is_sweep ? static_cast<Tick>(header.cases) : header.ticks,
        header.is_sweep ? "cases" : "ticks",
        header.status == Status::Complete ? "" : fmt::format(" ({})", name_of(header.status)),
        digest);
  } else if (digest == header.digest) {
    fmt::print("{}: the stored data no longer match the digest, which the replay reproduces\n",
               printable(log.path()));
  } else {
    fmt::print("{}: the replay differs: digest {} in the log against {}\n", printable(log.path()),
               printable(header.digest), digest);
    if (comparison.agrees()) fmt::print("they agree in all that the log holds\n");
  }
  if (!is_verified) {
    print_differences(comparison, header.is_sweep);
    print_version_change(log);
  }
  if (!written.empty()) fmt::print("wrote {}\n", printable(written.string()));
  return is_verified ? Exit::Fine : Exit::Failed;
}

}  // namespace

Exit replay_run(const Simulator& simulator, const StoredLog& run, const fs::path& output) {
  const Scenario scenario = compile(simulator.schema, run.draft());
  // The rows of a full, sound log are vouched for by its digest. Any others must be compared.
  const bool is_vouched_for = run.digest_of_rows() == run.header().digest;
  Scratch scratch;
  FinishedRun again = run_again(simulator, scenario, run.header(),
                                is_vouched_for ? output : scratch.file_unless(output));
  Comparison comparison;
  if (!is_vouched_for || !ends_alike(run, scenario, again.outcome)) {
    if (again.log.empty()) {
      again = run_again(simulator, scenario, run.header(), scratch.file_unless(output));
    }
    comparison = compare(run, StoredLog(again.log));
  }
  return print_verdict(run, again.outcome.digest, comparison, output.empty() ? "" : again.log);
}

Exit replay_sweep(const Simulator& simulator, const StoredLog& sweep, const fs::path& output) {
  const SweepPlan plan(simulator, sweep.draft());
  const bool is_whole = sweep.header().status == Status::Complete;
  const std::size_t cases = is_whole ? plan.cases() : std::min(sweep.header().cases, plan.cases());
  Scratch scratch;
  const FinishedSweep again = sweep_afresh(plan, scratch.file_unless(output), cases);
  return print_verdict(sweep, again.digest, compare(sweep, StoredLog(again.log)),
                       output.empty() ? "" : again.log);
}

void print_version_change(const StoredLog& log) {
  if (log.header().simrun_version == version()) return;
  fmt::print("the log was written by simrun {}; this is simrun {}\n",
             printable(log.header().simrun_version), version());
}

}  // namespace simrun
