#include <fmt/format.h>

#include "cli/commands/command.hpp"
#include "cli/console/console.hpp"
#include "engine/analysis/regression/fragments.hpp"
#include "engine/sweep/plan.hpp"

namespace simrun {
namespace {

std::string judge(const Simulator& simulator, const std::string& file, Fragments& fragments) {
  Draft draft = read_draft(file, {}, SweepTable::Keep);
  if (fragments.classify(file, draft) != Role::Scenario) {
    print_warnings(draft.warnings);
    return "a fragment, which does not run alone";
  }
  if (draft.root.find("sweep") != nullptr) {
    const SweepPlan plan(simulator, std::move(draft));
    print_warnings(plan.sample().source->warnings);
    return fmt::format("{} cases", plan.cases());
  }
  const Scenario scenario = compile(simulator.schema, std::move(draft));
  print_warnings(scenario.source->warnings);
  return fmt::format("{} ticks", scenario.ticks());
}

class CheckCommand final : public Command {
  void declare(Arguments& arguments) override {
    arguments.describe("Validate scenarios without running them",
                       "  simrun check scenarios/*.toml");
    arguments.required("FILE", files_, "The scenarios");
  }

  Exit execute(const Simulator& simulator) override {
    Exit status = Exit::Fine;
    Fragments fragments(simulator.schema, {files_.begin(), files_.end()});
    for (const std::string& file : files_) {
      try {
        fmt::print("ok  {}  ({})\n", printable(file), judge(simulator, file, fragments));
      } catch (const InputError& error) {
        print_error(error.what());
        status = Exit::BadInput;
      }
    }
    return status;
  }

  std::vector<std::string> files_;
};

}  // namespace

std::unique_ptr<Command> check_command() { return std::make_unique<CheckCommand>(); }

}  // namespace simrun
