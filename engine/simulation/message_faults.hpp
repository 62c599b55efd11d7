// Carries out the faults that a scenario asks for.
#pragma once

#include <map>
#include <vector>

#include "engine/scenario/fault_messages.hpp"
#include "engine/simulation/bus.hpp"

namespace simrun {

/// Throws KeyError, with a key relative to the event, if the change cannot be made.
void apply(const SetParameter& change, Scenario& scenario);

/// The id of the message that the fault is about. Throws KeyError likewise.
std::uint16_t target_of(const MessageFault& fault, const Schema& schema);

/// Throws KeyError unless each fault in the script can be carried out when its time comes.
void validate_faults(const Scenario& scenario);

/// Stands between the bus and the receivers.
class MessageFaults {
 public:
  void reset() {
    active_.clear();
    delayed_.clear();
  }

  void begin(const MessageFault& fault, const Schema& schema, Tick now);

  /// Whether the message is dropped, or kept for later.
  bool withholds(const Envelope& envelope, const Schema& schema, Tick now) {
    return !active_.empty() && withhold(envelope, schema, now);
  }

  /// When the next delayed message arrives, or `never`.
  [[nodiscard]] Tick next_tick() const {
    return delayed_.empty() ? never : delayed_.begin()->first;
  }

  /// That message, which is valid until the next call. Precondition: there is one.
  Envelope pop();

 private:
  struct Active {
    std::uint16_t id;
    Tick end;
    Tick delay;  // `never` drops
  };
  struct Delayed {
    Envelope envelope;
    std::vector<std::byte> copy;  // empty for a long list from outside, which lives in the scenario
  };

  bool withhold(const Envelope& envelope, const Schema& schema, Tick now);

  std::vector<Active> active_;
  std::multimap<Tick, Delayed> delayed_;
  Delayed arrived_{};
};

}  // namespace simrun
