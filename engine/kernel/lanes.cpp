#include "engine/kernel/lanes.hpp"

#include <algorithm>
#include <utility>

namespace simrun {

void Lanes::Watches::load(std::size_t lane, std::span<const Band> bands) {
  for (LaneBands& entry : entries) leave(lane, entry);
  for (const Band& band : bands) renew(lane, bands, band.value);
}

void Lanes::Watches::renew(std::size_t lane, std::span<const Band> bands, std::size_t value) {
  // Several models may watch one value, and the narrowest band trips first.
  bool is_watched = false;
  double low = -infinity;
  double high = infinity;
  for (const Band& band : bands) {
    if (band.value != value) continue;
    is_watched = true;
    low = std::max(low, band.low);
    high = std::min(high, band.high);
  }
  auto entry = std::ranges::find(entries, value, &LaneBands::value);
  if (!is_watched) {
    if (entry != entries.end()) leave(lane, *entry);
    return;
  }
  if (entry == entries.end()) {
    entry = entries.insert(entry, {.value = static_cast<std::uint32_t>(value)});
    entry->low.fill(-infinity);
    entry->high.fill(infinity);
  }
  entry->lanes |= LaneSet{1} << lane;
  entry->low[lane] = low;
  entry->high[lane] = high;
}

void Lanes::Watches::leave(std::size_t lane, LaneBands& entry) {
  entry.lanes &= ~(LaneSet{1} << lane);
  entry.low[lane] = -infinity;
  entry.high[lane] = infinity;
  may_have_unused |= entry.lanes == 0;
}

std::span<LaneBands> Lanes::Watches::in_use() {
  if (std::exchange(may_have_unused, false)) {
    std::erase_if(entries, [](const LaneBands& entry) { return entry.lanes == 0; });
  }
  return entries;
}

Lanes::Lanes(const Equations& equations, Target target, PowMemo& memo)
    : equations_(equations),
      kernel_(equations.vector[static_cast<std::size_t>(target)]),
      memo_(memo),
      plants_(equations.size * count() * sizeof(double) / sizeof(CacheLine) + 1),
      kernel_memory_(kernel_.memory_bytes / sizeof(CacheLine) + 1) {
  for (std::size_t lane = 0; lane < count(); ++lane) {
    const std::size_t group = lane / kernel_.width;
    first_values_[lane] = reinterpret_cast<double*>(plants_.data()) +
                          group * equations.size * kernel_.width + lane % kernel_.width;
  }
}

void Lanes::enter(std::size_t lane, std::span<const double> plant, std::span<const Band> bands,
                  std::span<const Band> seen) {
  double* values = first_values_[lane];
  const std::size_t stride = kernel_.width;
  const auto copy = [&](std::size_t first, std::size_t end) {
#pragma GCC unroll 4
    for (std::size_t value = first; value < end; ++value) values[value * stride] = plant[value];
  };
  copy(0, equations_.state_end);
  copy(equations_.first_constant, equations_.constants_end);
  note_edit(lane);
  bands_.load(lane, bands);
  extremes_.load(lane, seen);
}

void Lanes::load_extremes(std::size_t lane, std::span<const Band> seen) {
  for (const Band& band : seen) {
    const auto entry = std::ranges::find(extremes_.entries, band.value, &LaneBands::value);
    entry->low[lane] = band.low;
    entry->high[lane] = band.high;
  }
}

void Lanes::store_extremes(std::size_t lane, std::span<Band> seen) const {
  for (Band& band : seen) {
    const auto entry = std::ranges::find(extremes_.entries, band.value, &LaneBands::value);
    band.low = entry->low[lane];
    band.high = entry->high[lane];
  }
}

void Lanes::clear(std::size_t lane) {
  for (std::size_t value = 0; value < equations_.constants_end; ++value) {
    first_values_[lane][value * kernel_.width] = 0;
  }
  note_edit(lane);
  bands_.load(lane, {});
  extremes_.load(lane, {});
}

Tick Lanes::advance(Tick ticks) {
  Job<LaneBands> job{.plants = plants_.data(),
                     .bands = bands_.in_use(),
                     .extremes = extremes_.in_use(),
                     .memo = &memo_,
                     .memory = kernel_memory_.data(),
                     .edited = std::exchange(edited_, 0)};
  const Tick taken = kernel_.advance(job, ticks);
  tripped_ = job.tripped;
  broken_ = job.broken;
  return taken;
}

Tick Lanes::advance_while_finite(Tick ticks, LaneSet watched) {
  if (ticks == 1) return advance(1);
  // All Lanes of a thread share these, so that they stay in the cache.
  thread_local std::vector<double> states_before;
  thread_local Watches extremes_before;
  const std::size_t length = equations_.state_end * kernel_.width;
  const auto state_of = [&](std::size_t group) { return first_values_[group * kernel_.width]; };
  states_before.resize(length * kernel_.groups);
  for (std::size_t group = 0; group < kernel_.groups; ++group) {
    std::copy_n(state_of(group), length, &states_before[group * length]);
  }
  extremes_before = extremes_;
  if (const Tick taken = advance(ticks); (broken_ & watched) == 0) return taken;

  for (std::size_t group = 0; group < kernel_.groups; ++group) {
    std::copy_n(&states_before[group * length], length, state_of(group));
  }
  extremes_ = extremes_before;
  edited_ = ~LaneSet{};
  Tick taken = 0;
  do {
    taken += advance(1);
  } while ((broken_ & watched) == 0);
  return taken;
}

}  // namespace simrun
