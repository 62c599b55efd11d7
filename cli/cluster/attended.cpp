#include "cli/cluster/attended.hpp"

#include "cli/cluster/case_logs.hpp"
#include "cli/cluster/launcher.hpp"
#include "cli/cluster/provenance.hpp"
#include "cli/cluster/summary.hpp"
#include "cli/console/interrupt.hpp"
#include "engine/store/sweep_log.hpp"
#include "engine/sweep/plan.hpp"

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

// Saved cases count only if their results are sound, and their logs are still there.
void sift(PartStore& store, const SweepPlan& plan, const BlockLayout& layout,
          const SweepOptions& options) {
  store.sift(Share(layout, options.shard.value_or(Shard{})), [&](const CaseRange& cases) {
    return !options.writes_logs || has_case_logs(plan, options.output, cases);
  });
}

void announce_work(const SweepRunner& runner, const PartStore& store, const SweepPlan& plan,
                   const SweepOptions& options) {
  const std::size_t cases = runner.share().cases();
  if (runner.missing() < cases) {
    fmt::print(stderr, "{} of {} cases are saved in {}; {} to run\n", cases - runner.missing(),
               cases, printable(store.root().string()), runner.missing());
  }
  if (options.writes_logs) announce_logs(plan, options.output, runner.missing());
}

// Another scenario's interrupted file may be all that there is of it, and stays.
void remove_interrupted(const SweepPlan& plan, std::filesystem::path path) {
  path.replace_extension(
      fmt::format(".{}{}", name_of(Status::Interrupted), path.extension().string()));
  std::error_code ignored;  // the result is in place, whatever becomes of this
  if (is_made_from(path, *plan.sample().source)) std::filesystem::remove(path, ignored);
}

}  // namespace

Exit merge_sweep(const SweepPlan& plan, const SweepOptions& options,
                 const SweepCommands& commands) {
  print_warnings(plan.sample().source->warnings);
  const BlockLayout layout(plan);
  PartStore store(plan, layout, options.output, Shard{}, options.writes_logs);
  sift(store, plan, layout, options);
  SweepRunner runner(plan, layout, options, &store, catch_interrupts());
  announce_work(runner, store, plan, options);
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
  remove_interrupted(plan, path);
  if (options.writes_logs) remove_surplus_logs(plan, options.output);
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
  sift(store, plan, layout, options);
  SweepRunner runner(plan, layout, options, &store, catch_interrupts());
  announce_work(runner, store, plan, options);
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
  SweepRunner runner(plan, layout, options, nullptr, catch_interrupts());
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
