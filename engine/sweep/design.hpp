// Reads a [sweep] table: which keys vary, and how their values combine into cases.
#pragma once

#include "engine/scenario/draft.hpp"
#include "engine/sweep/sizing_goal.hpp"

namespace simrun {

/// From slowest to fastest, cases run through the table's rows, the grid keys in the order of the
/// file, and the samples.
struct Design {
  std::vector<Axis> axes;
  std::size_t cases = 1;
  bool has_table = false;
  std::optional<SizingGoal> sizing_goal;
};

/// Throws InputError.
Design read_design(const Node& sweep, Draft& draft, const Schema& schema);

}  // namespace simrun
