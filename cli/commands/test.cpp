#include <fmt/core.h>

#include <cstdio>
#include <set>

#include "cli/commands/command.hpp"
#include "cli/commands/formats/junit.hpp"
#include "cli/console/console.hpp"
#include "cli/console/interrupt.hpp"
#include "cli/console/mishaps.hpp"
#include "cli/console/output_path.hpp"
#include "cli/console/progress.hpp"
#include "cli/console/single_run.hpp"
#include "engine/analysis/regression/test_file.hpp"
#include "engine/analysis/wording/everyday.hpp"
#include "engine/core/atomic_file.hpp"
#include "engine/simulation/simulator.hpp"

namespace simrun {
namespace {

namespace fs = std::filesystem;

std::string_view verdict(const TestResult& result) {
  if (result.is_error()) return "ERROR";
  if (result.is_failure()) return "FAIL";
  return result.is_skipped ? "skip" : "pass";
}

Exit exit_status(TestStatus status) {
  if (status == TestStatus::Passed) return Exit::Fine;
  if (status == TestStatus::Failed) return Exit::Failed;
  return status == TestStatus::BadInput ? Exit::BadInput : Exit::Unfinished;
}

class TestCommand final : public Command {
  void declare(Arguments& arguments) override {
    arguments.describe("Run scenarios, judge their checks and compare them with baselines",
                       "  simrun test scenarios/\n"
                       "  simrun test scenarios/ramp.toml --update\n"
                       "  simrun test scenarios/ --junit results/junit.xml");
    arguments.required("PATH", paths_, "Scenarios, or folders to search for them");
    arguments.flag("--update", is_update_, "Write baselines instead of comparing with them");
    arguments.flag("--all", lists_all_, "List every difference, and not only the largest");
    arguments.optional("--baselines", baselines_, "DIR",
                       "Where baselines are; else the project's results/baselines");
    arguments.optional("--junit", junit_, "OUT.xml", "Also write the results as JUnit XML");
  }

  Exit execute(const Simulator& simulator) override {
    const fs::path junit = junit_.empty() ? "" : prepare_output(junit_, "", ".xml");
    std::vector<Listing> listings;
    for (const std::string& path : paths_) listings.push_back(list_scenarios(path, baselines_));
    test_files(simulator, distinct_files(listings));
    for (std::size_t index = 0; index < paths_.size(); ++index) {
      review_path(paths_[index], listings[index]);
    }

    const Totals totals(results_);
    fmt::print("{} passed, {} failed, {} in error, {} not run  ({})\n", totals.passed,
               totals.failures, totals.errors, totals.skipped, describe_duration(totals.elapsed_s));
    if (!junit.empty()) write_atomically(junit, write_junit(results_));
    return exit_status(totals.status);
  }

  static std::vector<fs::path> distinct_files(const std::vector<Listing>& listings) {
    std::vector<fs::path> files;
    std::set<fs::path> seen;
    for (const Listing& listing : listings) {
      for (const fs::path& file : listing.files) {
        if (seen.insert(full_path(file)).second) files.push_back(file);
      }
    }
    return files;
  }

  void test_files(const Simulator& simulator, const std::vector<fs::path>& files) {
    Fragments fragments(simulator.schema, files);
    // All are placed first, since writing one baseline can mark a project's root for the next.
    std::vector<BaselinePlace> places;
    places.reserve(files.size());
    for (const fs::path& file : files) places.push_back(place_baseline(file, baselines_));

    std::map<fs::path, std::string> owners;
    for (std::size_t index = 0; index < files.size(); ++index) {
      const fs::path& file = files[index];
      const fs::path baseline = full_path(places[index].file);
      if (catch_interrupts()) {
        report({file.string(), TestStatus::Unfinished, false, "interrupted before it ran"});
      } else if (owners.contains(baseline)) {
        report_bad_input(file.string(),
                         {fmt::format("its baseline would be {}, which belongs to {}; rename one",
                                      places[index].file.string(), owners[baseline])});
      } else {
        report(test_at_console(simulator, file, places[index], fragments));
        if (results_.back().is_skipped) {
          fragments_.insert(full_path(file));
        } else {
          owners[baseline] = file.string();
        }
      }
    }
  }

  TestResult test_at_console(const Simulator& simulator, const fs::path& file,
                             const BaselinePlace& place, Fragments& fragments) const {
    WarningPrinter printer;
    Progress progress(Progress::Of::Run);
    std::vector<std::string> mishaps;
    const auto note_mishaps = [&](const Scenario& scenario, const Outcome& outcome) {
      for (const Mishap& mishap : unchecked_mishaps(scenario)) {
        const double time_s = outcome.summary[mishap.key];
        if (is_set(time_s)) mishaps.push_back(fmt::format("{} at {} s", mishap.words, time_s));
      }
    };
    TestResult result = test_file(simulator, file, place, fragments, catch_interrupts(),
                                  {.mode = is_update_ ? Baselines::Update : Baselines::Compare,
                                   .listeners = {&printer},
                                   .on_warning = print_warning,
                                   .on_progress = progress.callback(),
                                   .on_outcome = note_mishaps});
    for (const std::string& mishap : mishaps) {
      result.remark += (result.remark.empty() ? "" : "; ") + mishap;
    }
    return result;
  }

  // A shell's `*.toml` names fragments too, so one is an error only if nothing else was tested.
  void review_path(const std::string& path, const Listing& listing) {
    if (!listing.errors.empty()) return report_bad_input(path, listing.errors);
    const auto is_fragment = [&](const fs::path& file) {
      return fragments_.contains(full_path(file));
    };
    const bool is_file = listing.files.size() == 1 && listing.files[0] == path;
    if (is_file && results_.size() > fragments_.size()) return;
    if (std::ranges::all_of(listing.files, is_fragment)) {
      report_bad_input(path, {path + " holds no scenarios to run"});
    }
  }

  void report_bad_input(const std::string& name, std::vector<std::string> lines) {
    TestResult result{name};
    result.add_problem(TestStatus::BadInput, "bad input", std::move(lines));
    report(std::move(result));
  }

  void report(TestResult result) {
    fmt::print("{:<5}  {}{}\n", verdict(result), as_plain_text(result.name),
               result.remark.empty() ? "" : "  (" + as_plain_text(result.remark) + ")");
    for (const std::string& line : result.details(lists_all_ ? Detail::All : Detail::Brief)) {
      fmt::print("         {}\n", as_plain_text(line));
    }
    std::fflush(stdout);
    results_.push_back(std::move(result));
  }

  std::vector<std::string> paths_;
  std::string baselines_;
  std::string junit_;
  bool is_update_ = false;
  bool lists_all_ = false;
  std::vector<TestResult> results_;
  std::set<fs::path> fragments_;
};

}  // namespace

std::unique_ptr<Command> test_command() { return std::make_unique<TestCommand>(); }

}  // namespace simrun
