#include "cli/links/loop.hpp"

#include <poll.h>

#include <chrono>

#include "cli/console/interrupt.hpp"

namespace simrun {
namespace {

using Clock = std::chrono::steady_clock;
using Nanoseconds = std::chrono::nanoseconds;

// A clock that has fallen behind catches up in pieces, so that clients are answered in between.
constexpr Tick most_steps_in_a_turn = 256;

// Further input waits in the system's bounded queues, so a flood cannot take the whole core.
constexpr std::size_t most_inputs_in_a_window = 1000;
constexpr auto window = std::chrono::milliseconds(10);

// This is also how long a signal can go unnoticed, if it comes just before the wait.
constexpr auto longest_wait = std::chrono::milliseconds(50);

// Deadlines count from the start, so lateness never adds up.
class Pace {
 public:
  explicit Pace(std::optional<double> speed) : tick_ns_(speed ? dt_s * 1e9 / *speed : infinity) {}

  [[nodiscard]] Nanoseconds until(Tick tick) const {
    const double left_ns = static_cast<double>(tick) * tick_ns_ -
                           static_cast<double>(Nanoseconds(Clock::now() - start_).count());
    return Nanoseconds(static_cast<std::int64_t>(
        std::clamp<double>(left_ns, 0, Nanoseconds(longest_wait).count())));
  }

 private:
  double tick_ns_;
  Clock::time_point start_ = Clock::now();
};

class InputBudget {
 public:
  void spend() { ++spent_; }

  /// How long until there is some again; zero if there is.
  Nanoseconds until_renewed() {
    const auto now = Clock::now();
    if (now >= window_end_) {
      window_end_ = now + window;
      spent_ = 0;
    }
    return spent_ < most_inputs_in_a_window ? Nanoseconds::zero() : window_end_ - now;
  }

 private:
  Clock::time_point window_end_;
  std::size_t spent_ = 0;
};

void wait(std::span<pollfd> descriptors, Nanoseconds longest) {
  const timespec timeout{0, longest.count()};
  ppoll(descriptors.data(), descriptors.size(), &timeout, nullptr);
}

}  // namespace

void serve_links(Session& session, std::span<const std::unique_ptr<Link>> links,
                 std::optional<double> speed) {
  std::vector<pollfd> descriptors;
  for (const auto& link : links) {
    for (const int descriptor : link->descriptors()) descriptors.push_back({descriptor, POLLIN, 0});
  }
  const std::atomic<bool>& is_interrupted = catch_interrupts();
  const Pace pace(speed);
  const auto until_step = [&] { return pace.until(session.tick() + 1); };
  InputBudget budget;
  while (!session.is_over() && !is_interrupted) {
    for (Tick steps = 0; steps < most_steps_in_a_turn && until_step().count() == 0; ++steps) {
      session.step();
    }
    if (const Nanoseconds barred = budget.until_renewed(); barred.count() > 0) {
      wait({}, std::min(barred, until_step()));
      continue;
    }
    bool had_input = false;
    for (const auto& link : links) {
      if (!link->receive(session)) continue;
      had_input = true;
      budget.spend();
    }
    if (!had_input) wait(descriptors, until_step());
  }
}

}  // namespace simrun
