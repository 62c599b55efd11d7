#include "engine/sweep/extreme_cases.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace simrun {
namespace {

// A prime, so that evenly spaced cases do not fall into step with a grid.
constexpr std::size_t most_cases_searched = 251;
// Each review reads the scenario anew.
constexpr std::size_t most_cases_reviewed = 16;

std::set<std::size_t> extreme_cases(const SweepPlan& plan) {
  const std::size_t count = std::min(plan.cases(), most_cases_searched);
  std::vector<std::size_t> searched{plan.cases() - 1};
  for (std::size_t number = 0; number < count; ++number) {
    searched.push_back(number * plan.cases() / count);
  }
  std::set<std::size_t> cases;
  for (const Axis& axis : plan.axes()) {
    if (cases.size() >= most_cases_reviewed) break;
    const auto [lowest, highest] = std::minmax_element(
        searched.begin(), searched.end(),
        [&](std::size_t a, std::size_t b) { return axis.value(a) < axis.value(b); });
    cases.insert({*lowest, *highest});
  }
  return cases;
}

Warnings warnings_of(const SweepPlan& plan, std::size_t index) {
  try {
    return plan.compile_case(index).source->warnings;
  } catch (const InputError&) {
    return {};  // The sweep's results say why that case is refused.
  }
}

// A warning starts with its place and its key: "file:line: key: ".
std::string subject_of(const std::string& warning) {
  return warning.substr(0, warning.find(": ", warning.find(": ") + 1));
}

}  // namespace

void warn_of_extreme_cases(const SweepPlan& plan, Warnings& warnings) {
  std::set<std::string> subjects;
  for (const std::string& warning : warnings) subjects.insert(subject_of(warning));
  for (const std::size_t index : extreme_cases(plan)) {
    for (const std::string& warning : warnings_of(plan, index)) {
      // A key that is idle at one end of a range still has its effect in the other cases.
      if (warning.find(": has no effect") != std::string::npos) continue;
      if (subjects.insert(subject_of(warning)).second) {
        warnings.push_back(fmt::format("in case {}: {}", index, warning));
      }
    }
  }
}

}  // namespace simrun
