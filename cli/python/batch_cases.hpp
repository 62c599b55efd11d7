// The scenarios of a Batch. Each is made as a case of a sweep is, so it equals its single run.
#pragma once

#include "engine/scenario/compile.hpp"
#include "engine/simulation/simulator.hpp"

namespace simrun {

/// A case takes some tens of kilobytes.
inline constexpr std::size_t max_batch_cases = 131'072;

/// `columns` is a table with a list of `count` values for each key, of which case n takes value n.
/// These two throw InputError, naming the case. The first case has its source, with the warnings.
std::vector<Scenario> cases_of_columns(const Schema& schema, Draft draft, Node columns,
                                       std::size_t count);

/// The cases of the draft's [sweep].
std::vector<Scenario> cases_of_sweep(const Simulator& simulator, const Draft& draft);

}  // namespace simrun
