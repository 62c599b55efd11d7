#include "engine/sweep/sizing.hpp"

#include "engine/sweep/plan.hpp"
#include "engine/sweep/sizing_text.hpp"

namespace simrun {
namespace {

std::vector<double> distinct_values(const Axis& axis) {
  std::vector<double> values;
  values.reserve(axis.count());
  for (std::size_t position = 0; position < axis.count(); ++position) {
    values.push_back(axis.value(position * axis.stride()));
  }
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

// The last key varies fastest, as it does among the cases.
std::vector<Sizing::Combination> list_combinations(std::span<const Axis> axes,
                                                   const Sizing& sizing) {
  std::vector<Sizing::Combination> combinations{
      {.counts = std::vector<PassCount>(sizing.values.size())}};
  for (const std::size_t other : sizing.goal.other_axes) {
    const Axis& axis = axes[other];
    std::vector<Sizing::Combination> longer;
    for (const Sizing::Combination& shorter : combinations) {
      for (std::size_t position = 0; position < axis.count(); ++position) {
        Sizing::Combination& next = longer.emplace_back(shorter);
        next.first_case += position * axis.stride();
        next.text += (next.text.empty() ? "" : ", ") + axis.describe(next.first_case);
      }
    }
    combinations = std::move(longer);
  }
  return combinations;
}

// Returns the value that the goal prefers among those that pass in all of these combinations.
double best_value(const Sizing& sizing, std::span<const Sizing::Combination> combinations) {
  const std::size_t count = sizing.values.size();
  for (std::size_t step = 0; step < count; ++step) {
    const std::size_t at = sizing.goal.wants_smallest ? step : count - 1 - step;
    const auto passes = [&](const Sizing::Combination& one) {
      return sizing.is_enough(one.counts[at]);
    };
    if (std::ranges::all_of(combinations, passes)) return sizing.values[at];
  }
  return unset;
}

}  // namespace

SizingTally::SizingTally(const SweepPlan& plan, const BlockLayout& layout)
    : plan_(plan), passed_column_(layout.passed()) {
  const std::optional<SizingGoal>& goal = plan.sizing_goal();
  if (!goal) throw std::logic_error("the sweep asks for no size");
  const Axis& sized = plan.axes()[goal->axis];
  counted_ = {.goal = *goal, .key = sized.key(), .values = distinct_values(sized)};
  counted_.combinations = list_combinations(plan.axes(), counted_);
  const auto drawn = std::ranges::find_if(plan.axes(), &Axis::is_drawn);
  if (drawn != plan.axes().end()) counted_.samples = drawn->count();
}

void SizingTally::add(const Block& block) {
  const std::span<const Axis> axes = plan_.axes();
  const std::vector<double>& values = counted_.values;
  const std::span<const double> verdicts = block.column(passed_column_);
  for (std::size_t index = block.first; index < block.end(); ++index) {
    std::size_t combination = 0;
    for (const std::size_t other : counted_.goal.other_axes) {
      combination = combination * axes[other].count() + axes[other].position(index);
    }
    const auto value = std::ranges::lower_bound(values, axes[counted_.goal.axis].value(index));
    PassCount& count = counted_.combinations[combination].counts[value - values.begin()];
    ++count.cases;
    count.passed += verdicts[index - block.first] == 1 ? 1 : 0;
  }
}

Sizing SizingTally::conclude() const {
  Sizing sizing = counted_;
  for (Sizing::Combination& one : sizing.combinations) one.answer = best_value(sizing, {&one, 1});
  sizing.answer = best_value(sizing, sizing.combinations);
  sizing.is_at_edge =
      sizing.answer == sizing.values.front() || sizing.answer == sizing.values.back();
  put_into_words(sizing);
  return sizing;
}

}  // namespace simrun
