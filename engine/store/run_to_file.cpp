#include "engine/store/run_to_file.hpp"

#include "engine/store/run_log.hpp"

namespace simrun {
namespace {

constexpr Tick ticks_between_stop_checks = 16'384;

}  // namespace

FinishedRun run_to_file(const Simulator& simulator, const Scenario& scenario,
                        const std::filesystem::path& log, const std::atomic<bool>& stop,
                        RunFileOptions options) {
  std::optional<RunLog> file;
  if (!log.empty()) options.listeners.push_back(&file.emplace(log, scenario));

  Run run(simulator, scenario, std::move(options.listeners), options.rows);
  const double total_s = to_seconds(std::min(scenario.ticks(), options.last_tick));
  options.on_progress(0, total_s);
  while (!run.is_over() && run.tick() < options.last_tick && !stop) {
    run.advance(std::min(ticks_between_stop_checks, options.last_tick - run.tick()));
    options.on_progress(to_seconds(run.tick()), total_s);
  }
  FinishedRun finished{run.finish()};
  if (file && (options.keeps_log_if_stopped || !stop)) {
    finished.log = file->commit(finished.outcome);
  }
  return finished;
}

}  // namespace simrun
