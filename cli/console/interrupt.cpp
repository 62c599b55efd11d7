#include "cli/console/interrupt.hpp"

#include <csignal>
#include <initializer_list>

namespace simrun {
namespace {

std::atomic<bool> has_been_signalled;
static_assert(std::atomic<bool>::is_always_lock_free, "a signal handler sets it");

}  // namespace

std::atomic<bool>& catch_interrupts() {
  const auto note = [](int) { has_been_signalled = true; };
  // Batch systems send SIGUSR1 or SIGUSR2 shortly before a job's time is up.
  for (const int signal : {SIGINT, SIGTERM, SIGUSR1, SIGUSR2}) std::signal(signal, note);
  if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN) std::signal(SIGHUP, note);  // unless under nohup
  // A warning that nobody reads any more, as after `| head`, must not kill the work unsaved.
  std::signal(SIGPIPE, [](int) {});
  return has_been_signalled;
}

}  // namespace simrun
