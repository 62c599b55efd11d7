// A run's state as bytes, which only the same build can read, and only for the same scenario.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "engine/simulation/state.hpp"

namespace simrun {

/// Writes or reads whatever the caller keeps beside the state.
using SnapshotExtras = std::function<void(Archive&)>;

/// Throws InputError, naming the model, if a user's model owns containers or holds an address.
/// Precondition for both functions: the scenario has its source.
std::vector<std::byte> save_state(const Simulator& simulator, const Scenario& scenario,
                                  const RunState& state, const SnapshotExtras& extras = {});

/// Throws InputError if the bytes are damaged, or come from another scenario or build.
RunState restore_state(const Simulator& simulator, const Scenario& scenario,
                       std::span<const std::byte> bytes, const SnapshotExtras& extras = {});

}  // namespace simrun
