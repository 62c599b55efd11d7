#include "engine/kernel/lanes.hpp"

#include <algorithm>
#include <utility>

namespace simrun {

void Lanes::Watches::load(std::size_t lane, std::span<const Band> bands) {
  may_have_unused = true;
  for (LaneBands& entry : entries) {
    entry.lanes &= ~(LaneSet{1} << lane);
    entry.low[lane] = -infinity;
    entry.high[lane] = infinity;
  }
  for (const Band& band : bands) {
    auto entry = std::ranges::find(entries, band.value, &LaneBands::value);
    if (entry == entries.end()) {
      entry = entries.insert(entry, {.value = band.value});
      entry->low.fill(-infinity);
      entry->high.fill(infinity);
    }
    // Several models may watch one value, and the narrowest band trips first.
    entry->lanes |= LaneSet{1} << lane;
    entry->low[lane] = std::max(entry->low[lane], band.low);
    entry->high[lane] = std::min(entry->high[lane], band.high);
  }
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
      plants_(equations.size * count() * sizeof(double) / sizeof(CacheLine) + 1) {
  for (std::size_t lane = 0; lane < count(); ++lane) {
    const std::size_t group = lane / kernel_.width;
    first_values_[lane] = reinterpret_cast<double*>(plants_.data()) +
                          group * equations.size * kernel_.width + lane % kernel_.width;
  }
}

void Lanes::load(std::size_t lane, std::span<const double> plant) {
  double* values = first_values_[lane];
  const std::size_t stride = kernel_.width;
  const auto copy = [&](std::size_t first, std::size_t end) {
#pragma GCC unroll 4
    for (std::size_t value = first; value < end; ++value) values[value * stride] = plant[value];
  };
  copy(0, equations_.state_end);
  copy(equations_.first_constant, equations_.constants_end);
}

void Lanes::store(std::size_t lane, std::span<double> plant) const {
  const double* from = first_values_[lane];
  const std::size_t stride = kernel_.width;
#pragma GCC unroll 4
  for (double& value : plant.first(equations_.state_end)) {
    value = *from;
    from += stride;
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
  bands_.load(lane, {});
  extremes_.load(lane, {});
}

Tick Lanes::advance(Tick ticks) {
  Job<LaneBands> job{plants_.data(), bands_.in_use(), extremes_.in_use(), &memo_};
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
  Tick taken = 0;
  do {
    taken += advance(1);
  } while ((broken_ & watched) == 0);
  return taken;
}

}  // namespace simrun
