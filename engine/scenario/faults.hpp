// What the faults in a scenario mean, and whether they can be carried out.
#pragma once

#include "engine/scenario/fault_messages.hpp"
#include "engine/scenario/slot.hpp"

namespace simrun {

/// A new value for one place in a scenario's tables.
struct ParameterChange {
  Slot slot;
  double value;

  void apply(std::span<std::byte> tables) const { slot.format.store(&tables[slot.offset], value); }
};

/// Throws KeyError, with a key relative to the event, if the change cannot be made.
ParameterChange change_of(const SetParameter& message, const Scenario& scenario);

/// The id of the message that the fault is about. Throws KeyError, relative to the event.
std::uint16_t target_of(const MessageFault& fault, const Schema& schema);

/// Throws KeyError unless each fault in the script can be carried out when its time comes.
void validate_faults(const Scenario& scenario);

}  // namespace simrun
