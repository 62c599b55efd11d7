#include "cli/sweep/pool.hpp"

#include <sched.h>

#include <map>
#include <mutex>
#include <thread>

#include "engine/sweep/worker.hpp"

namespace simrun {

std::size_t available_cores() {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
  return std::max(std::thread::hardware_concurrency(), 1U);
}

void run_blocks(const SweepPlan& plan, const BlockLayout& layout, Target target,
                std::size_t threads, std::atomic<bool>& stop,
                const std::function<void(const Block&)>& take) {
  std::atomic<std::size_t> claimed = 0;
  std::mutex mutex;
  std::map<std::size_t, Block> early;  // finished before their turn
  std::size_t turn = 0;
  std::exception_ptr failure;

  const auto work = [&] {
    try {
      SweepWorker worker(plan, layout, target);
      for (std::size_t number = 0; (number = claimed++) < layout.blocks();) {
        Block block(layout, number);
        if (!worker.run(block, stop)) return;
        const std::lock_guard lock(mutex);
        early.emplace(number, std::move(block));
        for (; early.contains(turn); ++turn) take(early.extract(turn).mapped());
      }
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (!failure) failure = std::current_exception();
      stop = true;
    }
  };
  {
    std::vector<std::jthread> others;
    while (others.size() + 1 < std::min(threads, layout.blocks())) others.emplace_back(work);
    work();
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace simrun
