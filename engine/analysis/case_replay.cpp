#include "engine/analysis/case_replay.hpp"

#include <fmt/format.h>

#include "engine/analysis/compare/allowance.hpp"

namespace simrun {
namespace {

std::size_t checked_case_index(std::size_t index, const SweepPlan& plan, const StoredLog& sweep) {
  if (index < plan.cases()) return index;
  throw InputError(sweep.path() + " is damaged: it has more cases than its scenario");
}

}  // namespace

CaseReplay::CaseReplay(const Simulator& simulator, const StoredLog& sweep, std::size_t index)
    : plan_(simulator, sweep.draft()),
      index_(checked_case_index(index, plan_, sweep)),
      table_(sweep) {
  std::vector<double> values(plan_.axes().size());
  plan_.values_of(index, values);
  for (std::size_t axis = 0; axis < values.size(); ++axis) {
    compare_cell(fmt::format("/parameters/{}", plan_.axes()[axis].key()), values[axis],
                 parameter_differences_);
  }
  scenario_ = plan_.compile_case(index);
}

std::vector<std::string> CaseReplay::differences(const Outcome& outcome) {
  std::vector<std::string> lines = parameter_differences_;
  compare_cell("/passed", outcome.passed() ? 1 : 0, lines);
  if (const std::string reason = table_.failure(index_); reason != outcome.failure) {
    lines.push_back(fmt::format("failure: '{}' against '{}'", reason, outcome.failure));
  }
  if (outcome.status == RunStatus::Failed)
    return lines;  // The row of a failed case has no results.
  for (std::size_t key = 0; key < outcome.summary.size(); ++key) {
    compare_cell(fmt::format("/summary/{}", scenario_.schema->summary[key].name),
                 outcome.summary[key], lines);
  }
  for (std::size_t check = 0; check < outcome.checks.size(); ++check) {
    const double value = outcome.checks[check].value;
    compare_cell(fmt::format("/checks/{}/value", check), value, lines);
    compare_cell(fmt::format("/checks/{}/margin", check),
                 scenario_.checks[check].margin(value, scenario_.ticks()), lines);
  }
  return lines;
}

void CaseReplay::compare_cell(const std::string& path, double value,
                              std::vector<std::string>& lines) {
  StoredSweep::Column* column = table_.find(path);
  if (column == nullptr || column->cell().kind == Type::Kind::Text) return;
  const double stored = column->cell().number(column->values.row(index_));
  if (Allowance{}.accepts(stored, value)) return;
  lines.push_back(fmt::format("{}: {} against {}", column->title, stored, value));
}

}  // namespace simrun
