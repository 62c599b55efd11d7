// SIGINT, SIGTERM, SIGHUP, SIGUSR1 and SIGUSR2 as a flag that long work looks at.
#pragma once

#include <atomic>

namespace simrun {

/// From the first call on, those signals set this flag instead of ending the process.
std::atomic<bool>& catch_interrupts();

}  // namespace simrun
