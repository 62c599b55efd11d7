// The one rule for who commands the motor:
//
//   1. While any model holds a lock, nobody does.
//   2. Otherwise the newest speed command does, whoever sent it, until it ends.
//   3. Anyone may steer, unless the commander is steering.
#pragma once

#include <optional>
#include <utility>

#include "engine/run/bus.hpp"

namespace simrun {

class Arbiter {
 public:
  /// The first model that holds a lock, if any does.
  [[nodiscard]] std::optional<Sender> locker() const {
    if (locks_.none()) return std::nullopt;
    return static_cast<Sender>(std::countr_zero(locks_.to_ulong()));
  }

  void set_lock(Sender model, bool is_locked) { locks_[model] = is_locked; }

  /// Makes `sender` the commander, and returns the other one that this displaces.
  std::optional<Sender> grant(Sender sender) {
    const auto before = std::exchange(commander_, sender);
    return before == sender ? std::nullopt : before;
  }

  /// Ends the present command, and returns whose it was.
  std::optional<Sender> release() { return std::exchange(commander_, std::nullopt); }

  /// Whether `sender` may steer; if so, it now does.
  bool grant_steering(Sender sender) {
    if (locks_.any() || (commander_ && steerer_ == commander_ && sender != commander_))
      return false;
    steerer_ = sender;
    return true;
  }

  [[nodiscard]] bool commands(Sender sender) const { return commander_ == sender; }
  [[nodiscard]] bool steers(Sender sender) const { return steerer_ == sender; }

 private:
  ModelSet locks_;
  std::optional<Sender> commander_;
  std::optional<Sender> steerer_;
};

}  // namespace simrun
