#include "engine/sweep/runner.hpp"

#include "engine/sweep/pool.hpp"
#include "engine/sweep/worker.hpp"

namespace simrun {

// A case with a log takes a thousand times longer, so such cases are saved in pieces of this size:
// a whole block would be too much work to lose.
constexpr std::size_t logged_piece_cases = 16;

bool run_sweep(const SweepPlan& plan, const BlockLayout& layout, const SweepOptions& options,
               std::atomic<bool>& stop, const BlockCallback& on_block,
               const ProgressCallback& on_progress) {
  SweepRunner runner(plan, layout, options);
  std::size_t done = 0;
  const auto count_and_hand_over = [&](const Block& block) {
    on_block(block);
    done += block.count;
  };
  runner.run(runner.share().tasks(), stop, count_and_hand_over, on_progress);
  return done == runner.share().cases();
}

SweepRunner::SweepRunner(const SweepPlan& plan, const BlockLayout& layout,
                         const SweepOptions& options, PartStore* store, CaseLogWriter write_log)
    : plan_(plan),
      layout_(layout),
      options_(options),
      store_(store),
      write_log_(std::move(write_log)),
      share_(layout, options.shard.value_or(Shard{})),
      missing_(count_missing()) {}

std::size_t SweepRunner::count_missing() const {
  std::size_t missing = share_.cases();
  for (std::size_t task = 0; store_ != nullptr && task < share_.tasks(); ++task) {
    missing -= store_->count_saved(share_.task(task));
  }
  return missing;
}

void SweepRunner::run(std::size_t tasks, std::atomic<bool>& stop, const BlockCallback& on_block,
                      const ProgressCallback& on_progress) {
  const auto new_maker = [&]() -> BlockMaker {
    const auto worker = std::make_shared<SweepWorker>(plan_, layout_, options_.target);
    return [this, worker, &stop](std::size_t task) -> std::optional<Block> {
      Block block(layout_, share_.task(task));
      if (!complete(block, *worker, stop)) return {};
      return block;
    };
  };
  if (store_ != nullptr) checkpoint_.emplace(*store_, missing_, !options_.shard);
  on_progress_ = on_progress;
  on_progress_(0, static_cast<double>(missing_));
  run_in_order(tasks, options_.threads, stop, new_maker, [&](const Block& block) {
    const std::lock_guard lock(output_mutex_);
    on_block(block);
  });
}

void SweepRunner::save() {
  if (checkpoint_) checkpoint_->save();
}

bool SweepRunner::complete(Block& block, SweepWorker& worker, const std::atomic<bool>& stop) {
  const std::size_t most = write_log_ ? logged_piece_cases : block.count;
  const std::vector<CaseRange> gaps =
      store_ != nullptr ? store_->restore(block) : std::vector{CaseRange{block.first, block.count}};
  for (const CaseRange& gap : gaps) {
    for (std::size_t first = gap.first; first < gap.end(); first += most) {
      const CaseRange cases = gap.within({first, most});
      if (cases.count == block.count) return run_piece(block, worker, stop);
      Block piece(layout_, cases);
      if (!run_piece(piece, worker, stop)) return false;
      block.copy(piece, cases);
    }
  }
  return true;
}

bool SweepRunner::run_piece(Block& piece, SweepWorker& worker, const std::atomic<bool>& stop) {
  if (!worker.run(piece, stop)) return false;
  if (write_log_) {
    const std::lock_guard lock(output_mutex_);
    for (std::size_t index = piece.first; index < piece.end() && !stop; ++index) {
      write_log_(index, stop);
    }
    if (stop) return false;
  }
  const std::lock_guard lock(finished_mutex_);
  if (checkpoint_) checkpoint_->add(piece, write_log_ != nullptr);
  done_ = std::min(done_ + piece.count, missing_);  // Parts can vanish after they were counted.
  on_progress_(static_cast<double>(done_), static_cast<double>(missing_));
  return true;
}

}  // namespace simrun
