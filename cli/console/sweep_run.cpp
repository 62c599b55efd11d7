#include "cli/console/sweep_run.hpp"

#include "cli/console/console.hpp"
#include "cli/console/interrupt.hpp"
#include "cli/console/json_text.hpp"
#include "cli/console/output_path.hpp"
#include "cli/console/progress.hpp"
#include "cli/console/sizing_table.hpp"
#include "cli/console/sweep_json.hpp"
#include "cli/console/sweep_summary.hpp"
#include "engine/analysis/wording/everyday.hpp"
#include "engine/store/case_logs.hpp"

namespace simrun {
namespace {

void announce_work(const ResumableSweep& sweep, const SweepPlan& plan,
                   const SweepFileOptions& options) {
  if (sweep.missing() < sweep.cases()) {
    fmt::print(stderr, "{} of {} cases are saved in {}; {} to run\n",
               sweep.cases() - sweep.missing(), sweep.cases(),
               printable(sweep.parts_folder().string()), sweep.missing());
  }
  if (options.writes_logs) announce_logs(plan, options.output, sweep.missing());
}

}  // namespace

Exit merge_sweep(const SweepPlan& plan, const SweepFileOptions& options,
                 const SweepCommands& commands) {
  print_warnings(plan.sample().source->warnings);
  ResumableSweep sweep(plan, options, print_warning);
  std::atomic<bool>& stop = catch_interrupts();
  announce_work(sweep, plan, options);
  SweepSummary summary(plan, sweep.layout());
  const auto on_block = [&](const Block& block) {
    summary.add(block);
    // This waits for the last block, since a run may write its log while the sweep is at work.
    if (block.end() == plan.cases() && !commands.names_output) keep_result(options.output, "run");
  };
  const FinishedSweep finished =
      sweep.write_file(stop, on_block, Progress(Progress::Of::Sweep).callback());
  if (finished.cases < plan.cases()) {
    throw SystemError(fmt::format("interrupted; the first {} cases are in {}\nto resume: {}",
                                  finished.cases, finished.log.string(), commands.merge));
  }
  const Exit status = finished.has_succeeded() ? Exit::Fine : Exit::Failed;
  if (commands.format == SummaryFormat::Json) {
    fmt::print("{}\n", sweep_json(plan, summary.tally(), finished));
    return status;
  }
  if (finished.sizing) fmt::print("{}\n", printable(finished.sizing->sentence));
  summary.print_pass_rate();
  fmt::print("{}: digest {}\n", printable(plan.sample().name), finished.digest);
  summary.print_details(commands.scenario);
  if (finished.sizing) print_sizing(*finished.sizing);
  fmt::print("wrote {}\n", printable(finished.log.string()));
  if (options.writes_logs) {
    fmt::print("the cases' logs are in {}\n", printable(logs_folder(options.output).string()));
  }
  return status;
}

Exit run_shard(const SweepPlan& plan, const SweepFileOptions& options,
               const SweepCommands& commands) {
  const Shard shard = options.run.shard.value_or(Shard{});
  if (shard.index == 0) print_warnings(plan.sample().source->warnings);
  ResumableSweep sweep(plan, options, print_warning);
  std::atomic<bool>& stop = catch_interrupts();
  announce_work(sweep, plan, options);
  const FinishedSweep finished = sweep.save_shard(stop, Progress(Progress::Of::Sweep).callback());
  const std::string name = fmt::format("shard {}/{}", shard.index, shard.count);
  if (finished.cases < sweep.cases()) {
    throw SystemError(
        fmt::format("{} was interrupted\nto resume: {} --{}", name, commands.merge, name));
  }
  if (commands.format == SummaryFormat::Json) {
    fmt::print("{}\n", json_text::object({{"shard", json_text::count(shard.index)},
                                          {"shards", json_text::count(shard.count)},
                                          {"cases", json_text::count(finished.cases)}}));
  } else {
    fmt::print("{}: {} saved {} cases, of which {} {}\nto merge, once all shards are done: {}\n",
               printable(plan.sample().name), name, finished.cases, finished.passed,
               sweep.layout().checks == 0 ? "ran to their end" : "passed",
               printable(commands.merge));
  }
  // Only the merge reports failed cases, because a launcher kills all ranks when one of them fails.
  return Exit::Fine;
}

void announce_logs(const SweepPlan& plan, const std::filesystem::path& output, std::size_t cases) {
  if (cases == 0) return;
  const LogSpace space = estimate_log_space(plan, output, cases, catch_interrupts());
  const std::string need =
      fmt::format("the logs of {} cases need about {} of disk in {}, where {} is free", cases,
                  describe_bytes(space.needed_bytes), logs_folder(output).string(),
                  describe_bytes(space.free_bytes));
  if (space.is_too_small) {
    throw SystemError(need + "; log less with [log], or look at single cases with --case");
  }
  fmt::print(stderr, "{}\n", printable(need));
}

}  // namespace simrun
