#include "engine/sweep/tally.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/core/error.hpp"

namespace simrun {
namespace {

// SplitMix64's output function. The draws' Philox would cost more than all the rest of a tally.
std::uint64_t scrambled(std::uint64_t bits) {
  bits *= 0x9e3779b97f4a7c15U;
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31U);
}

struct Survey {
  double low;
  double high;
  bool may_have_gaps;
};

// Without branches, and two at a time. Comparisons pass over NaN; the sum catches it.
Survey survey_of(std::span<const double> values) {
  using Pair = double __attribute__((vector_size(16)));
  Pair low{infinity, infinity};
  Pair high = -low;
  Pair sum{};
  const auto include = [&](Pair pair) {
    low = pair < low ? pair : low;
    high = pair > high ? pair : high;
    sum += pair;
  };
  for (std::size_t at = 1; at < values.size(); at += 2) include(Pair{values[at - 1], values[at]});
  if (values.size() % 2 == 1) include(Pair{values.back(), values.back()});
  return {std::min(low[0], low[1]), std::max(high[0], high[1]), std::isnan(sum[0] + sum[1])};
}

}  // namespace

Interval wilson_interval(double share, std::size_t trials) {
  constexpr double z = 1.959963984540054;
  const double weight = z * z / static_cast<double>(trials);
  const double centre = share + weight / 2;
  const double reach = std::sqrt(weight * (share * (1 - share) + weight / 4));
  return {share == 0 ? 0 : (centre - reach) / (1 + weight),
          share == 1 ? 1 : (centre + reach) / (1 + weight)};
}

void Spread::add(std::span<const double> values) {
  const Survey survey = survey_of(values);
  if (survey.low > survey.high) return;
  // Adding zero drops its sign, which would depend on where blocks begin.
  min_ = std::min(min_, survey.low + 0.0);
  max_ = std::max(max_, survey.high + 0.0);
  if (!survey.may_have_gaps) return sample(values);
  std::vector<double> known(values.size());
  std::size_t count = 0;
  for (const double value : values) {
    known[count] = value;
    count += std::isnan(value) ? 0 : 1;
  }
  sample(std::span(known).first(count));
}

void Spread::sample(std::span<const double> values) {
  const std::size_t first = std::exchange(count_, count_ + values.size());
  kept_.reserve(max_kept);
  while (true) {
    const std::size_t start = kept_.size() * window_;
    if (start >= count_) return;
    if (kept_.size() == max_kept) thin();
    if (window_ == 1) {
      const auto taken = values.first(std::min(values.size(), max_kept - first));
      kept_.insert(kept_.end(), taken.begin(), taken.end());
      continue;
    }
    const std::size_t place = start + (scrambled(start) & (window_ - 1));
    if (place >= count_) return;
    kept_.push_back(values[place - first]);
  }
}

void Spread::thin() {
  static_assert(max_kept % 2 == 0);
  for (std::size_t pair = 0; pair < max_kept / 2; ++pair) {
    kept_[pair] = kept_[2 * pair + (scrambled(window_ * max_kept + pair) >> 63U)];
  }
  kept_.resize(max_kept / 2);
  window_ *= 2;
}

std::vector<double> Spread::quantiles(std::span<const double> shares) const {
  require(count_ > 0, "quantiles need values");
  if (min_ == max_) return std::vector(shares.size(), min_);
  std::vector<double> values = kept_;
  std::vector<double> found;
  auto unsorted = values.begin();
  for (const double share : shares) {
    const double rank = share * static_cast<double>(values.size() - 1);
    const auto below = values.begin() + static_cast<std::ptrdiff_t>(rank);
    std::nth_element(unsorted, below, values.end());
    const double above =
        below + 1 == values.end() ? *below : *std::min_element(below + 1, values.end());
    found.push_back(std::lerp(*below, above, rank - std::floor(rank)));
    unsorted = below;
  }
  return found;
}

SweepTally::SweepTally(BlockLayout layout)
    : layout_(std::move(layout)), spreads_(layout_.summary_keys.size()), checks_(layout_.checks) {}

void SweepTally::add(const Block& block) {
  require(block.first == cases_, "blocks must come in order");
  cases_ += block.count;
  passed_ += std::ranges::count(block.column(layout_.passed()), 1.0);
  unfinished_ += block.failures.size();
  for (const CaseFailure& failure : block.failures) {
    if (first_unfinished_.size() < max_reasons) first_unfinished_.push_back(failure);
  }
  for (std::size_t key = 0; key < spreads_.size(); ++key) {
    spreads_[key].add(block.column(layout_.summary(key)));
  }
  for (std::size_t check = 0; check < checks_.size(); ++check) add_check(check, block);
}

void SweepTally::add_check(std::size_t check, const Block& block) {
  const auto margins = block.column(layout_.check_margin(check));
  CheckTally tally = checks_[check];
  auto unfinished = block.failures.begin();
  for (std::size_t row = 0; row < block.count; ++row) {
    const std::size_t index = block.first + row;
    if (unfinished != block.failures.end() && unfinished->index == index) {
      ++unfinished;
      continue;
    }
    const double margin = std::isnan(margins[row]) ? -infinity : margins[row];
    tally.failed += margin < 0 ? 1 : 0;
    if (!tally.worst || margin < tally.worst->margin) {
      tally.worst = {index, block.column(layout_.check_value(check))[row], margin};
    }
  }
  checks_[check] = tally;
}

}  // namespace simrun
