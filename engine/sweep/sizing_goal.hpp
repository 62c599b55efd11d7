// The question that `smallest` or `largest` asks of a sweep.
#pragma once

#include "engine/sweep/axis.hpp"

namespace simrun {

struct SizingGoal {
  std::size_t axis;  ///< The key that is sized.
  bool wants_smallest;
  double pass_rate_percent;
  /// The other keys of the grid. Samples and the rows of a table are not among them: they are the
  /// cases that a pass rate is taken over.
  std::vector<std::size_t> other_axes;

  [[nodiscard]] std::string_view word() const { return wants_smallest ? "smallest" : "largest"; }
};

/// Returns nothing if the sweep asks for no size. The first `table_columns` of `axes` come from a
/// table of cases. Throws InputError.
std::optional<SizingGoal> read_sizing_goal(const Node& sweep, const SweepSettings& settings,
                                           std::span<const Axis> axes, std::size_t table_columns);

/// Throws InputError if the sweep cannot answer. Precondition: the axes are bound to their keys.
void check_sizing_goal(const SizingGoal& goal, const Node& sweep, std::span<const Axis> axes,
                       std::size_t checks);

}  // namespace simrun
