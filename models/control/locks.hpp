// Tracks who has locked the motor, for a controller that has to say why it cannot drive.
#pragma once

#include <string>

#include "engine/simulation/port.hpp"
#include "models/messages/motor.hpp"

namespace simrun {

/// The model that owns this must receive MotorLock, and pass each one on to it.
class Locks {
 public:
  void note(Sender model, const MotorLock& lock) { holders_[model] = lock.is_locked; }

  [[nodiscard]] std::string why_lost(const MotorHandover& handover, const auto& port) const {
    bool is_locked = false;
    for_each_model(holders_, [&](std::size_t model) {
      is_locked = is_locked || port.name_of(static_cast<Sender>(model)) == handover.to.view();
    });
    return fmt::format("the motor {} {}", is_locked ? "is locked by" : "went to",
                       handover.to.view());
  }

 private:
  ModelSet holders_;
};

}  // namespace simrun
