#include "cli/support/interrupt.hpp"

#include <csignal>

namespace simrun {
namespace {

std::atomic<bool> is_interrupted;
static_assert(std::atomic<bool>::is_always_lock_free, "a signal handler sets it");

}  // namespace

std::atomic<bool>& catch_interrupts() {
  for (const int signal : {SIGINT, SIGTERM}) {
    std::signal(signal, [](int) { is_interrupted = true; });
  }
  return is_interrupted;
}

}  // namespace simrun
