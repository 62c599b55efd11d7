#include "engine/store/sweep_to_file.hpp"

#include "engine/store/case_logs.hpp"
#include "engine/store/provenance.hpp"
#include "engine/store/sweep_log.hpp"
#include "engine/sweep/plan.hpp"

namespace simrun {
namespace {

void count_cases(const Block& block, const BlockLayout& layout, FinishedSweep& finished) {
  const auto verdicts = block.column(layout.passed());
  finished.passed += std::count(verdicts.begin(), verdicts.end(), 1.0);
  finished.cases += block.count;
}

// Removes the file that an interrupted attempt at this sweep left. One that another scenario left
// stays, because it may be the only copy of those results.
void remove_interrupted(const SweepPlan& plan, std::filesystem::path path) {
  path.replace_extension(
      fmt::format(".{}{}", name_of(RunStatus::Interrupted), path.extension().string()));
  std::error_code ignored;  // The result is already written, so a failure here does no harm.
  if (is_made_from(path, *plan.sample().source)) std::filesystem::remove(path, ignored);
}

}  // namespace

ResumableSweep::ResumableSweep(const SweepPlan& plan, SweepFileOptions options,
                               WarningCallback on_warning)
    : plan_(plan),
      options_(std::move(options)),
      layout_(plan),
      store_(plan, layout_, options_.output, options_.run.shard.value_or(Shard{}),
             options_.writes_logs, std::move(on_warning)),
      runner_(make_runner()) {}

// Saved cases count only if their results are undamaged and their logs are still there.
SweepRunner ResumableSweep::make_runner() {
  const Share share(layout_, options_.run.shard.value_or(Shard{}));
  store_.discard_unusable(share, [&](const CaseRange& cases) {
    return !options_.writes_logs || has_case_logs(plan_, options_.output, cases);
  });
  if (!options_.writes_logs) return {plan_, layout_, options_.run, &store_};
  const auto write_log = [this](std::size_t index, const std::atomic<bool>& stop) {
    write_case_log(plan_, options_.output, index, stop);
  };
  return {plan_, layout_, options_.run, &store_, write_log};
}

FinishedSweep ResumableSweep::write_file(std::atomic<bool>& stop, const BlockCallback& on_block,
                                         const ProgressCallback& on_progress) {
  require(!options_.run.shard, "a shard does not write the sweep's file");
  SweepLog log(options_.output, plan_, layout_);
  FinishedSweep finished;
  const auto append = [&](const Block& block) {
    log.append(block);
    on_block(block);
    count_cases(block, layout_, finished);
  };
  runner_.run(layout_.blocks(), stop, append, on_progress);
  const bool is_complete = finished.cases == plan_.cases();
  if (!is_complete) runner_.save();
  finished.log = log.commit();
  finished.digest = log.digest();
  finished.sizing = log.sizing();
  if (is_complete) {
    store_.remove();
    remove_interrupted(plan_, finished.log);
    if (options_.writes_logs) remove_surplus_logs(plan_, options_.output);
  }
  return finished;
}

FinishedSweep ResumableSweep::save_shard(std::atomic<bool>& stop,
                                         const ProgressCallback& on_progress) {
  FinishedSweep finished;
  const auto count = [&](const Block& block) { count_cases(block, layout_, finished); };
  runner_.run(runner_.share().tasks(), stop, count, on_progress);
  runner_.save();
  return finished;
}

FinishedSweep sweep_to_file(const SweepPlan& plan, const std::filesystem::path& output,
                            std::size_t cases, std::size_t threads, std::atomic<bool>& stop,
                            const ProgressCallback& on_progress) {
  require(cases <= plan.cases(), "the sweep has that many cases");
  const BlockLayout layout(plan);
  SweepRunner runner(plan, layout, {.threads = threads});
  SweepLog log(output, plan, layout);
  FinishedSweep finished;
  const auto append = [&](const Block& block) {
    log.append(block);
    count_cases(block, layout, finished);
  };
  runner.run((cases + layout.block_cases - 1) / layout.block_cases, stop, append, on_progress);
  if (finished.cases < cases) return finished;
  finished.log = log.commit();
  finished.digest = log.digest();
  finished.sizing = log.sizing();
  return finished;
}

}  // namespace simrun
