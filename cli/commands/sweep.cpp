#include "cli/support/console.hpp"
#include "cli/support/output_path.hpp"
#include "cli/support/single_run.hpp"
#include "cli/sweep/attended.hpp"
#include "cli/sweep/pool.hpp"
#include "engine/sweep/plan.hpp"

namespace simrun {
namespace {

constexpr std::int64_t max_jobs = 4096;

Target choose_target(const std::string& name) {
  if (name.empty()) return widest_target();
  const auto target = static_cast<Target>(
      read_name(Node::of_text(name), "--lanes", "target", enum_names(Target{})));
  if (target > widest_target()) throw InputError("--lanes: this CPU has no " + name);
  return target;
}

class SweepCommand final : public Command {
  void declare(Arguments& arguments) override {
    arguments.describe("Run every case of a scenario's [sweep]",
                       "  simrun sweep scenarios/cooling_sweep.toml\n"
                       "  simrun sweep scenarios/cooling_sweep.toml --case 17");
    arguments.required("FILE", file_, "The scenario");
    arguments.optional("-o,--output", output_, "OUT.h5", "The results; else results/<name>.h5");
    arguments.optional("--set", overrides_, "KEY=VALUE", "Change a key; may be repeated");
    arguments.optional("-j,--jobs", jobs_, "N", "Threads; else one for each core");
    arguments.optional("--case", case_, "K", "Run only case K (from 0), with its full log");
    arguments.optional("--lanes", lanes_, "TARGET", "baseline, avx2 or avx512; else the widest");
  }

  Exit execute(const Simulator& simulator) override {
    if (jobs_ && (*jobs_ < 1 || *jobs_ > max_jobs)) {
      throw InputError(fmt::format("--jobs must be from 1 to {}", max_jobs));
    }
    const Target target = choose_target(lanes_);
    const SweepPlan plan(simulator, read_draft(file_, overrides_, SweepTable::Keep));
    return case_ ? run_case(plan, *case_) : run_all(plan, target);
  }

  [[nodiscard]] Exit run_case(const SweepPlan& plan, std::int64_t index) const {
    if (index < 0 || static_cast<std::size_t>(index) >= plan.cases()) {
      throw InputError(fmt::format("--case must be from 0 to {}", plan.cases() - 1));
    }
    const Scenario scenario = plan.compile_case(index);
    const auto log = prepare_output(output_, scenario, fmt::format(".case-{}.h5", index));
    return report_run(scenario, run_attended(plan.simulator(), scenario, log),
                      SummaryFormat::Table);
  }

  [[nodiscard]] Exit run_all(const SweepPlan& plan, Target target) const {
    const FinishedSweep sweep = sweep_attended(plan, prepare_output(output_, plan.sample()), target,
                                               jobs_.value_or(available_cores()), plan.cases());
    fmt::print("{}: {} of {} cases passed, digest {}\nwrote {}\n", printable(plan.sample().name),
               sweep.passed, plan.cases(), sweep.digest, printable(sweep.log.string()));
    return sweep.passed == plan.cases() ? Exit::Fine : Exit::Failed;
  }

  std::string file_;
  std::string output_;
  std::vector<std::string> overrides_;
  std::optional<std::int64_t> jobs_;
  std::optional<std::int64_t> case_;
  std::string lanes_;
};

}  // namespace

std::unique_ptr<Command> sweep_command() { return std::make_unique<SweepCommand>(); }

}  // namespace simrun
