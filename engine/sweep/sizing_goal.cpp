#include "engine/sweep/sizing_goal.hpp"

#include <fmt/core.h>

namespace simrun {
namespace {

// This bounds the memory of the table of pass rates.
constexpr std::size_t max_pass_rates = 1'000'000;

[[noreturn]] void refuse_goal(const SizingGoal& goal, const Node& sweep, std::string_view problem) {
  sweep.find(goal.word())->refuse(fmt::format("sweep.{}", goal.word()), problem);
}

}  // namespace

std::optional<SizingGoal> read_sizing_goal(const Node& sweep, const SweepSettings& settings,
                                           std::span<const Axis> axes, std::size_t table_columns) {
  if (settings.smallest.empty() && settings.largest.empty()) return {};
  SizingGoal goal{0, settings.largest.empty(), settings.pass_rate_percent};
  if (!goal.wants_smallest && !settings.smallest.empty()) {
    refuse_goal(goal, sweep, "cannot go with sweep.smallest; a sweep sizes one key");
  }
  const std::string_view key = (goal.wants_smallest ? settings.smallest : settings.largest).view();
  std::vector<std::string_view> keys;
  for (const Axis& axis : axes) keys.push_back(axis.key());
  goal.axis = std::ranges::find(keys, key) - keys.begin();
  if (goal.axis == axes.size()) {
    refuse_goal(
        goal, sweep,
        fmt::format("the sweep does not vary {}; {}", in_quotes(key), suggestion(key, keys)));
  }
  if (axes[goal.axis].is_drawn()) {
    refuse_goal(goal, sweep,
                fmt::format("{} is drawn at random; give it a list or a range of values", key));
  }
  for (std::size_t axis = table_columns; axis < axes.size(); ++axis) {
    if (axis != goal.axis && !axes[axis].is_drawn()) goal.other_axes.push_back(axis);
  }
  return goal;
}

void check_sizing_goal(const SizingGoal& goal, const Node& sweep, std::span<const Axis> axes,
                       std::size_t checks) {
  const Axis& sized = axes[goal.axis];
  if (!sized.labels().empty()) {
    refuse_goal(goal, sweep, fmt::format("needs a key with numbers, and {} has none", sized.key()));
  }
  if (checks == 0) {
    refuse_goal(goal, sweep, "needs an [[expect]] that says what a case must do to pass");
  }
  std::size_t pass_rates = sized.count();
  for (const std::size_t axis : goal.other_axes) pass_rates *= axes[axis].count();
  if (pass_rates > max_pass_rates) {
    refuse_goal(goal, sweep,
                fmt::format("the grid has over {} points, the limit for sizing", max_pass_rates));
  }
}

}  // namespace simrun
