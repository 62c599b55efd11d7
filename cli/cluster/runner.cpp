#include "cli/cluster/runner.hpp"

#include <unistd.h>

#include "cli/cluster/case_logs.hpp"
#include "cli/cluster/pool.hpp"
#include "engine/sweep/worker.hpp"

namespace simrun {

// Logs make a case a thousand times dearer, so a whole block would be too much to lose.
constexpr std::size_t logged_piece_cases = 16;
constexpr auto progress_line_interval = std::chrono::seconds(30);

SweepRunner::SweepRunner(const SweepPlan& plan, const BlockLayout& layout,
                         const SweepOptions& options, PartStore* store, std::atomic<bool>& stop)
    : plan_(plan),
      layout_(layout),
      options_(options),
      store_(store),
      share_(layout, options.shard.value_or(Shard{})),
      missing_(count_missing()),
      stop_(stop) {}

std::size_t SweepRunner::count_missing() const {
  std::size_t missing = share_.cases();
  for (std::size_t task = 0; store_ != nullptr && task < share_.tasks(); ++task) {
    missing -= store_->count_saved(share_.task(task));
  }
  return missing;
}

void SweepRunner::run(std::size_t tasks, const std::function<void(const Block&)>& take) {
  const auto new_maker = [&]() -> BlockMaker {
    const auto worker = std::make_shared<SweepWorker>(plan_, layout_, options_.target);
    return [this, worker](std::size_t task) -> std::optional<Block> {
      Block block(layout_, share_.task(task));
      if (!complete(block, *worker)) return {};
      return block;
    };
  };
  if (store_ != nullptr) checkpoint_.emplace(*store_, missing_, !options_.shard);
  start_ = noted_ = Clock::now();
  progress_.emplace(static_cast<double>(missing_), "cases");
  run_in_order(tasks, options_.threads, stop_, new_maker, [&](const Block& block) {
    const std::lock_guard lock(hdf5_mutex_);
    take(block);
  });
  progress_.reset();
}

void SweepRunner::save() {
  if (checkpoint_) checkpoint_->save();
}

bool SweepRunner::complete(Block& block, SweepWorker& worker) {
  const std::size_t most = options_.writes_logs ? logged_piece_cases : block.count;
  const std::vector<CaseRange> gaps =
      store_ != nullptr ? store_->restore(block) : std::vector{CaseRange{block.first, block.count}};
  for (const CaseRange& gap : gaps) {
    for (std::size_t first = gap.first; first < gap.end(); first += most) {
      const CaseRange cases = gap.within({first, most});
      if (cases.count == block.count) return run_piece(block, worker);
      Block piece(layout_, cases);
      if (!run_piece(piece, worker)) return false;
      block.copy(piece, cases);
    }
  }
  return true;
}

bool SweepRunner::run_piece(Block& piece, SweepWorker& worker) {
  if (!worker.run(piece, stop_)) return false;
  if (options_.writes_logs) {
    const std::lock_guard lock(hdf5_mutex_);
    for (std::size_t index = piece.first; index < piece.end() && !stop_; ++index) {
      write_case_log(plan_, options_.output, index);
    }
    if (stop_) return false;
  }
  const std::lock_guard lock(finished_mutex_);
  if (checkpoint_) checkpoint_->add(piece, options_.writes_logs);
  done_ = std::min(done_ + piece.count, missing_);  // parts may vanish after the count
  show_progress();
  return true;
}

// A batch job has no terminal, so its output gets a line now and then.
void SweepRunner::show_progress() {
  if (progress_) progress_->show(static_cast<double>(done_));
  const Clock::time_point now = Clock::now();
  if (now - noted_ < progress_line_interval || done_ == 0 || isatty(STDERR_FILENO) != 0) return;
  noted_ = now;
  const double rate =
      static_cast<double>(done_) / std::chrono::duration<double>(now - start_).count();
  const std::string line =
      fmt::format("{} of {} cases, {:.0f} a second, {} left\n", done_, missing_, rate,
                  describe_duration(static_cast<double>(missing_ - done_) / rate));
  std::fputs(line.c_str(), stderr);
}

}  // namespace simrun
