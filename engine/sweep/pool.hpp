// Runs a sweep's tasks on several threads.
#pragma once

#include <atomic>
#include <functional>
#include <optional>

#include "engine/sweep/block.hpp"

namespace simrun {

/// Runs the task of that number and returns its block, or nothing if it was stopped.
using BlockMaker = std::function<std::optional<Block>(std::size_t task)>;

/// Each thread calls `new_maker` once, and runs its tasks with the result. `take` receives the
/// blocks in order and one at a time, until all are done or `stop` is set. An exception in any
/// thread sets `stop`, and is thrown again from here.
void run_in_order(std::size_t tasks, std::size_t threads, std::atomic<bool>& stop,
                  const std::function<BlockMaker()>& new_maker,
                  const std::function<void(const Block&)>& take);

}  // namespace simrun
