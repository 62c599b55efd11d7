// How a log, a terminal or a client hears of what happens in a run.
#pragma once

#include <span>

#include "engine/simulation/bus.hpp"

namespace simrun {

/// A logged message is these two numbers, then its payload with zeros for padding.
struct MessageStamp {
  Tick tick;
  std::int64_t seq;  ///< Its place among all messages of the run.
};

class Listener {
 public:
  virtual ~Listener() = default;

  /// Rows of one of the schema's signals, from `first` on. Time is not among them.
  virtual void on_signal(std::size_t /*signal*/, Tick /*first*/, std::span<const double> /*rows*/) {
  }
  /// Stamped rows of one of the schema's messages.
  virtual void on_rows(std::size_t /*message*/, std::span<const std::byte> /*rows*/) {}
  /// Each message as it is delivered, except those that open steps.
  virtual void on_message(Tick /*tick*/, const Envelope& /*envelope*/) {}
};

}  // namespace simrun
