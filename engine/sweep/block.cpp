#include "engine/sweep/block.hpp"

#include "engine/lanes/job.hpp"
#include "engine/sweep/plan.hpp"

namespace simrun {

// Some milliseconds of work: little to lose or to wait for, and much more than handing it over.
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

Block::Block(const BlockLayout& layout, std::size_t number)
    : first(number * layout.block_cases),
      count(std::min(layout.block_cases, layout.cases - first)),
      cells(count * layout.columns(), unset) {}

}  // namespace simrun
