// How two scenarios differ.
#pragma once

#include "engine/scenario/draft.hpp"

namespace simrun {

/// A line for each key, named as `--set` names it: "battery.resistance_ohm: 0.5 against 0.2".
std::vector<std::string> differing_keys(const Node& a, const Node& b);

/// A line for each file.
std::vector<std::string> differing_inputs(const Inputs& a, const Inputs& b);

}  // namespace simrun
