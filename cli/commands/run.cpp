#include "cli/commands/command.hpp"
#include "cli/console/output_path.hpp"
#include "cli/console/single_run.hpp"
#include "engine/scenario/compile.hpp"
#include "engine/simulation/simulator.hpp"

namespace simrun {
namespace {

class RunCommand final : public Command {
  void declare(Arguments& arguments) override {
    arguments.describe("Run one scenario and write its log",
                       "  simrun scenarios/ramp.toml\n"
                       "  simrun scenarios/ramp.toml --set battery.resistance_ohm=0.2 -o low.h5\n"
                       "  simrun scenarios/ramp.toml --json --no-log");
    arguments.required("FILE", file_, "The scenario");
    arguments.optional("-o,--output", output_, "OUT.h5", "The log; else results/<name>.h5");
    arguments.optional("--set", overrides_, "KEY=VALUE", "Change a key; may be repeated");
    arguments.flag("--json", is_json_, "Print the summary as one JSON object");
    arguments.flag("--no-log", has_no_log_, "Write no file; without --json, skip the digest too");
  }

  Exit execute(const Simulator& simulator) override {
    if (has_no_log_ && !output_.empty()) throw InputError("-o cannot go with --no-log");
    const Scenario scenario = compile(simulator.schema, read_draft(file_, overrides_));
    const auto log = has_no_log_ ? "" : prepare_output(output_, scenario);
    if (!has_no_log_ && output_.empty()) keep_result(log, "sweep");
    const Rows rows = has_no_log_ && !is_json_ ? Rows::Skip : Rows::Record;
    return report_run(scenario, run_with_warnings(simulator, scenario, log, rows),
                      is_json_ ? SummaryFormat::Json : SummaryFormat::Table);
  }

  std::string file_;
  std::string output_;
  std::vector<std::string> overrides_;
  bool is_json_ = false;
  bool has_no_log_ = false;
};

}  // namespace

std::unique_ptr<Command> run_command() { return std::make_unique<RunCommand>(); }

}  // namespace simrun
