#include "cli/console/console.hpp"
#include "cli/console/single_run.hpp"
#include "cli/logs/differences.hpp"
#include "cli/logs/replay.hpp"
#include "engine/store/stored_sweep.hpp"
#include "engine/sweep/plan.hpp"

namespace simrun {
namespace {

// Holds what a case gives now against its row in a sweep's file.
class RowCheck {
 public:
  RowCheck(const StoredLog& sweep, std::size_t index) : table_(sweep), index_(index) {}

  void check_parameters(const SweepPlan& plan) {
    std::vector<double> values(plan.axes().size());
    plan.values_of(index_, values);
    for (std::size_t axis = 0; axis < values.size(); ++axis) {
      check(fmt::format("/parameters/{}", plan.axes()[axis].key()), values[axis]);
    }
  }

  void check_results(const Scenario& scenario, const Outcome& outcome) {
    check("/passed", outcome.passed() ? 1 : 0);
    if (const std::string reason = table_.failure(index_); reason != outcome.failure) {
      differences.push_back(fmt::format("failure: '{}' against '{}'", reason, outcome.failure));
    }
    if (outcome.status == Status::Failed) return;  // its row has no results
    for (std::size_t key = 0; key < outcome.summary.size(); ++key) {
      check(fmt::format("/summary/{}", scenario.schema->summary[key].name), outcome.summary[key]);
    }
    for (std::size_t index = 0; index < outcome.checks.size(); ++index) {
      const double value = outcome.checks[index].value;
      check(fmt::format("/checks/{}/value", index), value);
      check(fmt::format("/checks/{}/margin", index), scenario.checks[index].margin(value));
    }
  }

  std::vector<std::string> differences;

 private:
  void check(const std::string& path, double value) {
    StoredSweep::Column* column = table_.find(path);
    if (column == nullptr || column->cell().kind == Type::Kind::Text) return;
    const double stored = column->cell().number(column->values.row(index_));
    if (Allowance{}.accepts(stored, value)) return;
    differences.push_back(fmt::format("{}: {} against {}", column->title, stored, value));
  }

  StoredSweep table_;
  std::size_t index_;
};

}  // namespace

Exit replay_case(const Simulator& simulator, const StoredLog& sweep, std::size_t index,
                 const std::filesystem::path& output) {
  const SweepPlan plan(simulator, sweep.draft());
  if (index >= plan.cases()) {
    throw InputError(sweep.path() + " is damaged: it has more cases than its scenario");
  }
  RowCheck row(sweep, index);
  row.check_parameters(plan);
  const Scenario scenario = plan.compile_case(index);
  const FinishedRun run = run_attended(simulator, scenario, output);
  if (report_run(scenario, run, SummaryFormat::Table) == Exit::Unfinished) return Exit::Unfinished;
  row.check_results(scenario, run.outcome);
  if (row.differences.empty()) {
    fmt::print("reproduced case {} of {}\n", index, printable(sweep.path()));
    return Exit::Fine;
  }
  print_list(fmt::format("the row of case {} differs from the replay", index), row.differences);
  print_version_change(sweep);
  return Exit::Failed;
}

}  // namespace simrun
