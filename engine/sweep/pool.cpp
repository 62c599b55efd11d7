#include "engine/sweep/pool.hpp"

#include <condition_variable>
#include <map>
#include <mutex>
#include <thread>

namespace simrun {

// How far threads may get ahead of a slow one. It bounds the memory of blocks that wait.
constexpr std::size_t lead_per_thread = 4;
constexpr std::size_t least_lead = 64;

void run_in_order(std::size_t tasks, std::size_t threads, std::atomic<bool>& stop,
                  const std::function<BlockMaker()>& new_maker,
                  const std::function<void(const Block&)>& take) {
  const std::size_t lead = std::max(least_lead, lead_per_thread * threads);
  std::mutex mutex;
  std::condition_variable moved_on;
  std::map<std::size_t, Block> early;  // Blocks that were finished before their turn.
  std::size_t claimed = 0;
  std::size_t turn = 0;
  std::exception_ptr failure;

  const auto make_blocks = [&] {
    const BlockMaker make = new_maker();
    for (std::unique_lock lock(mutex);;) {
      moved_on.wait(lock, [&] { return stop || claimed < turn + lead; });
      if (stop || claimed == tasks) return;
      const std::size_t task = claimed++;
      lock.unlock();
      std::optional<Block> block = make(task);
      lock.lock();
      if (!block) return;
      early.emplace(task, std::move(*block));
      for (; early.contains(turn); ++turn) take(early.extract(turn).mapped());
      moved_on.notify_all();
    }
  };
  const auto work = [&] {
    try {
      make_blocks();
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (!failure) failure = std::current_exception();
      stop = true;
    }
    moved_on.notify_all();
  };
  {
    std::vector<std::jthread> others;
    while (others.size() + 1 < std::min(threads, tasks)) others.emplace_back(work);
    work();
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace simrun
