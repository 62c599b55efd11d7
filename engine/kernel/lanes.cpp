#include "engine/kernel/lanes.hpp"

#include "engine/simulation/scheduler.hpp"

namespace simrun {

Lanes::Watches::Watches(std::size_t values) : all_(values) {
  for (std::size_t value = 0; value < values; ++value) {
    all_[value].low.fill(-infinity);
    all_[value].high.fill(infinity);
    all_[value].value = value;
  }
}

void Lanes::Watches::narrow(std::size_t lane, std::size_t value, double low, double high) {
  require(value < all_.size(), "these equations do not use that value of the plant");
  Bounds& bounds = all_[value];
  // One that another lane uses is listed already.
  if (bounds.lanes == 0 && std::find(listed_.begin(), listed_.end(), &bounds) == listed_.end()) {
    listed_.push_back(&bounds);
  }
  bounds.lanes |= LaneSet{1} << lane;
  bounds.low[lane] = std::max(bounds.low[lane], low);
  bounds.high[lane] = std::min(bounds.high[lane], high);
}

void Lanes::Watches::release(std::size_t lane) {
  for (Bounds* bounds : listed_) {
    bounds->lanes &= ~(LaneSet{1} << lane);
    bounds->low[lane] = -infinity;
    bounds->high[lane] = infinity;
  }
}

std::span<Bounds* const> Lanes::Watches::in_use() {
  std::erase_if(listed_, [](const Bounds* bounds) { return bounds->lanes == 0; });
  return listed_;
}

Lanes::Lanes(const Equations& equations, const Kernel& kernel, PowMemo& memo)
    : equations_(equations),
      kernel_(kernel),
      memo_(memo),
      plants_(equations.size * count() * sizeof(double) / sizeof(CacheLine) + 1),
      bands_(equations.values),
      extremes_(equations.values) {
  for (std::size_t lane = 0; lane < count(); ++lane) {
    const std::size_t group = lane / kernel.width;
    first_values_[lane] = reinterpret_cast<double*>(plants_.data()) +
                          group * equations.size * kernel.width + lane % kernel.width;
  }
}

void Lanes::load(std::size_t lane, Scheduler& scheduler) {
  double* to = first_values_[lane];
  const std::size_t stride = kernel_.width;
#pragma GCC unroll 4
  for (const double value : scheduler.plant().first(equations_.values)) {
    *to = value;
    to += stride;
  }
  bands_.release(lane);
  for (const auto& [model, value, low, high] : scheduler.bands()) {
    if (low > -infinity || high < infinity) bands_.narrow(lane, value, low, high);
  }
  extremes_.release(lane);
  for (const auto& [value, low, high] : scheduler.followed()) {
    extremes_.narrow(lane, value, low, high);
  }
}

void Lanes::store(std::size_t lane, Scheduler& scheduler) const {
  const double* from = first_values_[lane];
  const std::size_t stride = kernel_.width;
#pragma GCC unroll 4
  for (double& value : scheduler.plant().first(equations_.values)) {
    value = *from;
    from += stride;
  }
  for (auto& [value, low, high] : scheduler.followed()) {
    low = extremes_[value].low[lane];
    high = extremes_[value].high[lane];
  }
}

void Lanes::clear(std::size_t lane) {
  for (std::size_t value = 0; value < equations_.values; ++value) {
    first_values_[lane][value * kernel_.width] = 0;
  }
  bands_.release(lane);
  extremes_.release(lane);
}

Tick Lanes::advance(Tick ticks, double* rows) {
  Job job{plants_.data(), bands_.in_use(), extremes_.in_use(), &memo_, rows, 0, 0};
  const Tick taken = kernel_.advance(job, ticks);
  tripped_ = job.tripped;
  broken_ = job.broken;
  return taken;
}

}  // namespace simrun
