#include "cli/sweep/attended.hpp"

#include "cli/support/console.hpp"
#include "cli/support/interrupt.hpp"
#include "cli/sweep/pool.hpp"
#include "engine/sweep/sweep_log.hpp"

namespace simrun {

FinishedSweep sweep_attended(const SweepPlan& plan, const std::filesystem::path& output,
                             Target target, std::size_t threads, std::size_t cases) {
  print_warnings(plan.sample().source->warnings);
  const BlockLayout layout(plan);
  std::atomic<bool>& stop = catch_interrupts();
  SweepLog log(output, plan, layout);
  std::size_t done = 0;
  std::size_t passed = 0;
  if (cases > 0) {
    Progress progress(static_cast<double>(cases), "cases");
    run_blocks(plan, layout, target, threads, stop, [&](const Block& block) {
      if (done >= cases) return;
      log.append(block);
      const auto verdicts = block.column(layout.passed());
      passed += std::count(verdicts.begin(), verdicts.end(), 1.0);
      done += block.count;
      progress.show(static_cast<double>(done));
      if (done >= cases) stop = true;
    });
  }
  const std::filesystem::path path = log.commit();
  if (done < cases) {
    throw SystemError(
        fmt::format("interrupted; the first {} cases are in {}", done, path.string()));
  }
  return {path, log.digest(), passed};
}

}  // namespace simrun
