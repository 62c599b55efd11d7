#include "engine/sweep/checkpoint.hpp"

#include <algorithm>

namespace simrun {
namespace {

using Seconds = std::chrono::duration<double>;

// The interval grows with the time worked, so an hour makes about 35 files, not thousands.
constexpr Seconds first_interval{1};
constexpr Seconds longest_interval{600};
constexpr double interval_per_time_worked = 0.2;

constexpr std::size_t most_unsaved_bytes = std::size_t{16} << 20U;

// Quicker sweeps are not saved: even the copy in memory would slow them by a tenth.
constexpr Seconds shortest_sweep_worth_saving{2};

}  // namespace

Checkpoint::Checkpoint(PartStore& store, std::size_t cases, bool is_optional)
    : store_(store), cases_(cases), is_optional_(is_optional) {}

void Checkpoint::add(const Block& piece, bool has_logs) {
  done_ += piece.count;
  const Clock::time_point now = Clock::now();
  const Seconds worked = now - start_;
  const Seconds expected = worked * static_cast<double>(cases_) / static_cast<double>(done_);
  if (is_optional_ && expected < shortest_sweep_worth_saving) return;

  unsaved_.add(piece, has_logs);
  const Seconds interval =
      std::clamp(worked * interval_per_time_worked, first_interval, longest_interval);
  if (now - saved_ >= interval || unsaved_.bytes() >= most_unsaved_bytes) save();
}

void Checkpoint::save() {
  if (unsaved_.bytes() > 0) store_.save(unsaved_);
  unsaved_.clear();
  saved_ = Clock::now();
}

}  // namespace simrun
