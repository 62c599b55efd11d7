// Gathers the models' warnings as lines for a person, for front ends that print nothing themselves.
#pragma once

#include <fmt/core.h>

#include <string>
#include <utility>
#include <vector>

#include "engine/scenario/log_message.hpp"
#include "engine/simulation/listener.hpp"

namespace simrun {

class ModelWarnings final : public Listener {
 public:
  void on_message(Tick tick, const Envelope& envelope) override {
    const Log* log = envelope.as<Log>();
    if (log == nullptr || log->severity < Severity::Warn || count_ > most) return;
    lines_.push_back(++count_ > most ? "further warnings are in the Log messages only"
                                     : fmt::format("at {:.2f} s: {}: {}", to_seconds(tick),
                                                   log->component.view(), log->text.view()));
  }

  /// The lines since the last call.
  std::vector<std::string> take() { return std::exchange(lines_, {}); }

 private:
  static constexpr std::size_t most = 20;

  std::vector<std::string> lines_;
  std::size_t count_ = 0;
};

}  // namespace simrun
