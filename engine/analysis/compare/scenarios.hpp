// How two scenarios differ.
#pragma once

#include "engine/scenario/draft.hpp"

namespace simrun {

/// A key whose values differ. Null stands for a side that lacks it.
struct KeyChange {
  std::string path;  ///< The key as `--set` names it.
  const Node* a;
  const Node* b;
};

/// The result points into both trees.
std::vector<KeyChange> changed_keys(const Node& a, const Node& b);

/// Returns a value as TOML, cut to a readable length, or "nothing" for null.
std::string shown_value(const Node* value);

/// A line for each key, such as "battery.resistance_ohm: 0.5 against 0.2".
std::vector<std::string> differing_keys(const Node& a, const Node& b);

/// A line for each file.
std::vector<std::string> differing_inputs(const Inputs& a, const Inputs& b);

}  // namespace simrun
