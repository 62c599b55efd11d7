// The one rule for who commands the motor:
//
//   1. While any model holds a lock, nobody commands it, except that model if it has reserved
//      the motor.
//   2. Otherwise the newest speed command does, whoever sent it, until it ends.
//   3. Anyone may steer, unless the commander is steering.
//   4. The lowest speed limit of any model binds them all; a limit of 0 also stops turning.
#pragma once

#include <optional>
#include <utility>

#include "engine/simulation/bus.hpp"
#include "models/messages/motor.hpp"

namespace simrun {

class Arbiter {
 public:
  /// The first model whose lock bars `sender`, if any does.
  [[nodiscard]] std::optional<Sender> barred_by(Sender sender) const {
    ModelSet bars = locks_;
    if (sender != outside && reservations_[sender]) bars[sender] = false;
    if (bars.none()) return std::nullopt;
    return static_cast<Sender>(std::countr_zero(bars.to_ullong()));
  }

  void set_lock(Sender model, const MotorLock& lock) {
    locks_[model] = lock.is_locked;
    reservations_[model] = lock.is_reserved;
  }

  void set_limit(Sender model, std::int16_t max_rpm) {
    limiters_[model] = true;
    limits_rpm_[model] = max_rpm;
  }

  [[nodiscard]] std::int16_t limit_rpm() const {
    std::int16_t lowest = MotorLimit::none;
    for_each_model(limiters_,
                   [&](std::size_t model) { lowest = std::min(lowest, limits_rpm_[model]); });
    return lowest;
  }

  /// Makes `sender` the commander, and returns the commander that it displaces, if any.
  std::optional<Sender> grant(Sender sender) {
    const auto before = std::exchange(commander_, sender);
    return before == sender ? std::nullopt : before;
  }

  void release() { commander_.reset(); }

  /// Returns whether `sender` may steer, and if so records that it does.
  bool grant_steering(Sender sender) {
    if (barred_by(sender) || (commander_ && steerer_ == commander_ && sender != commander_))
      return false;
    steerer_ = sender;
    return true;
  }

  [[nodiscard]] std::optional<Sender> commander() const { return commander_; }
  [[nodiscard]] std::optional<Sender> steerer() const { return steerer_; }

 private:
  ModelSet locks_;
  ModelSet reservations_;
  ModelSet limiters_;
  std::array<std::int16_t, max_models> limits_rpm_{};
  std::optional<Sender> commander_;
  std::optional<Sender> steerer_;
};

}  // namespace simrun
