#include "engine/sweep/block.hpp"

#include "engine/kernel/job.hpp"
#include "engine/sweep/plan.hpp"

namespace simrun {

// A block is some milliseconds of work. That is little to lose or to wait for, yet much more than
// the cost of handing the block over.
constexpr Tick wanted_block_ticks = Tick{1} << 23U;
constexpr std::size_t max_block_cells = std::size_t{1} << 17U;

BlockLayout::BlockLayout(const SweepPlan& plan)
    : axes(plan.axes().size()), checks(plan.sample().checks.size()), cases(plan.cases()) {
  const std::vector<Quantity>& summary = plan.simulator().schema.summary;
  for (std::size_t key = 0; key < summary.size(); ++key) {
    if (plan.used()[summary[key].model]) summary_keys.push_back(key);
  }
  const auto by_work =
      static_cast<std::size_t>(wanted_block_ticks / std::max<Tick>(plan.sample().ticks(), 1));
  block_cases = std::max(std::bit_floor(std::min(by_work, max_block_cells / columns())), max_lanes);
}

CaseRange CaseRange::within(const CaseRange& other) const {
  const std::size_t start = std::max(first, other.first);
  return {start, std::max(start, std::min(end(), other.end())) - start};
}

Block::Block(const BlockLayout& layout, const CaseRange& cases)
    : CaseRange(cases), cells(count * layout.columns(), unset) {}

void Block::copy(const Block& source, const CaseRange& cases) {
  for (std::size_t index = 0; index < cells.size() / count; ++index) {
    const auto values = source.column(index).subspan(cases.first - source.first, cases.count);
    std::copy(values.begin(), values.end(), &cell(index, cases.first));
  }
  const auto from = [](const std::vector<CaseFailure>& sorted, std::size_t index) {
    return std::partition_point(sorted.begin(), sorted.end(),
                                [=](const CaseFailure& failure) { return failure.index < index; });
  };
  failures.insert(from(failures, cases.first), from(source.failures, cases.first),
                  from(source.failures, cases.end()));
}

}  // namespace simrun
