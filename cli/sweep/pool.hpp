// Runs a sweep's blocks on several threads.
#pragma once

#include <atomic>
#include <functional>

#include "engine/lanes/target.hpp"
#include "engine/sweep/block.hpp"

namespace simrun {

/// The cores that this process may use.
std::size_t available_cores();

/// Calls `take` for each block, in order and one at a time, until all are done or `stop` is set.
void run_blocks(const SweepPlan& plan, const BlockLayout& layout, Target target,
                std::size_t threads, std::atomic<bool>& stop,
                const std::function<void(const Block&)>& take);

}  // namespace simrun
