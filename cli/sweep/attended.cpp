#include "cli/sweep/attended.hpp"

#include "cli/sweep/case_logs.hpp"
#include "cli/sweep/launcher.hpp"
#include "cli/sweep/summary.hpp"
#include "engine/sweep/plan.hpp"
#include "engine/sweep/sweep_log.hpp"

namespace simrun {
namespace {

struct Count {
  std::size_t done = 0;
  std::size_t passed = 0;

  void add(const Block& block, const BlockLayout& layout) {
    const auto verdicts = block.column(layout.passed());
    passed += std::count(verdicts.begin(), verdicts.end(), 1.0);
    done += block.count;
  }
};

}  // namespace

Exit merge_sweep(const SweepPlan& plan, const SweepOptions& options,
                 const SweepCommands& commands) {
  print_warnings(plan.sample().source->warnings);
  const BlockLayout layout(plan);
  PartStore store(plan, layout, options.output, Shard{}, options.writes_logs);
  SweepRunner runner(plan, layout, options, &store);
  SweepLog log(options.output, plan, layout);
  SweepSummary summary(plan, layout);
  Count count;
  runner.run(layout.blocks(), [&](const Block& block) {
    log.append(block);
    summary.add(block);
    count.add(block, layout);
  });
  if (count.done < plan.cases()) {
    runner.save();
    throw SystemError(fmt::format("interrupted; the first {} cases are in {}\nto resume: {}",
                                  count.done, log.commit().string(), commands.merge));
  }
  const std::filesystem::path path = log.commit();
  store.remove();
  fmt::print("{}: digest {}\n", printable(plan.sample().name), log.digest());
  summary.print(commands.scenario);
  fmt::print("wrote {}\n", printable(path.string()));
  if (options.writes_logs) {
    fmt::print("the cases' logs are in {}\n", printable(logs_folder(options.output).string()));
  }
  return count.passed == plan.cases() ? Exit::Fine : Exit::Failed;
}

Exit run_shard(const SweepPlan& plan, const SweepOptions& options, const SweepCommands& commands) {
  const Shard shard = options.shard.value_or(Shard{});
  if (shard.index == 0) print_warnings(plan.sample().source->warnings);
  const BlockLayout layout(plan);
  PartStore store(plan, layout, options.output, shard, options.writes_logs);
  SweepRunner runner(plan, layout, options, &store);
  Count count;
  runner.run(runner.share().tasks(), [&](const Block& block) { count.add(block, layout); });
  runner.save();
  const std::string name = fmt::format("shard {}/{}", shard.index, shard.count);
  if (count.done < runner.share().cases()) {
    throw SystemError(
        fmt::format("{} was interrupted\nto resume: {} --{}", name, commands.merge, name));
  }
  fmt::print("{}: {} saved {} cases, of which {} passed\nto merge, once all shards are done: {}\n",
             printable(plan.sample().name), name, count.done, count.passed,
             printable(commands.merge));
  // Failed cases are the merge's to report: a launcher kills all ranks when one of them fails.
  return Exit::Fine;
}

FinishedSweep sweep_afresh(const SweepPlan& plan, const std::filesystem::path& output,
                           std::size_t cases) {
  print_warnings(plan.sample().source->warnings);
  const BlockLayout layout(plan);
  const SweepOptions options{.output = output, .threads = default_threads()};
  SweepRunner runner(plan, layout, options, nullptr);
  SweepLog log(output, plan, layout);
  Count count;
  runner.run((cases + layout.block_cases - 1) / layout.block_cases, [&](const Block& block) {
    log.append(block);
    count.add(block, layout);
  });
  if (count.done < cases) throw SystemError("interrupted; nothing was verified");
  return {log.commit(), log.digest()};
}

}  // namespace simrun
