#include "engine/analysis/regression/test_file.hpp"

#include <fmt/core.h>

#include <chrono>

#include "engine/analysis/baseline/compare.hpp"
#include "engine/analysis/baseline/settings.hpp"
#include "engine/analysis/baseline/sketcher.hpp"
#include "engine/analysis/wording/check_text.hpp"
#include "engine/core/atomic_file.hpp"
#include "engine/input/printable.hpp"
#include "engine/scenario/compile.hpp"
#include "engine/simulation/simulator.hpp"
#include "engine/store/run_to_file.hpp"

namespace simrun {
namespace {

namespace fs = std::filesystem;

bool may_be_present(const fs::path& file) {
  std::error_code unknown;
  return fs::status(file, unknown).type() != fs::file_type::not_found;
}

void report_warnings(const Warnings& warnings, const TestOptions& options) {
  for (const std::string& warning : warnings) options.on_warning(warning);
}

constexpr std::size_t most_leading_causes = 10;

// Says what has changed since the baseline with that digest was written.
Findings find_causes(const fs::path& baseline, const std::string& digest,
                     const BaselineSettings& now) {
  BaselineSettings old;
  try {
    old = read_settings(settings_file_of(baseline), digest);
  } catch (const InputError& error) {
    return {.lines = {
                fmt::format("what changed is not known: {}", error.what()),
                "to have causes named, run --update while the test passes, and commit that file"}};
  }
  if (auto edits = describe_edits(old, now); !edits.empty()) {
    return {"changed since the baseline", std::move(edits), most_leading_causes};
  }
  if (auto defaults = describe_resolved_changes(old, now); !defaults.empty()) {
    return {"no key or input file changed since the baseline, but simrun's defaults did",
            std::move(defaults), most_leading_causes};
  }
  return {.lines = {"no key or input file changed since the baseline"}};
}

// Runs one scenario, and compares the run with its baseline or writes a new baseline.
class BaselineTest {
 public:
  BaselineTest(const Simulator& simulator, const Scenario& scenario, Node given,
               const BaselinePlace& place, const std::atomic<bool>& stop,
               const TestOptions& options, TestResult& result)
      : simulator_(simulator),
        scenario_(scenario),
        given_(std::move(given)),
        place_(place),
        stop_(stop),
        options_(options),
        result_(result) {
    if (scenario.source->inputs.has_read(place.file)) refuse_place("is a file that it reads");
    if (!may_be_present(place.file)) return;
    try {
      Warnings warnings;
      old_ = read_baseline(place.file, warnings);
      report_warnings(warnings, options);
    } catch (const InputError& error) {
      why_unreadable_ = error.what();
    }
    if (old_ && old_->scenario != owner() && may_be_present(place.root / old_->scenario)) {
      refuse_place("belongs to " + old_->scenario);
    }
  }

  void compare() {
    compare_run();
    if (!old_ || !result_.is_failure()) return;
    result_.findings.insert(result_.findings.begin(),
                            find_causes(place_.file, old_->digest, settings()));
  }

  void update() {
    if (!why_unreadable_.empty() && holds_scenario()) refuse_place("is a scenario");
    const std::optional<Baseline> now = run(Grid::covering(scenario_.ticks()));
    if (!now) return;
    // Line ends and comments that a file has gained are no reason to rewrite it.
    const std::string text = write_baseline(*now);
    const std::string settings_text = write_settings(settings(), now->digest);
    const bool is_new = !old_ || write_baseline(*old_) != text;
    const bool has_new_settings = !has_settings(settings_text, now->digest);
    if (!is_new && !has_new_settings) return;
    if (is_new) write(place_.file, text);
    if (has_new_settings) write(settings_file_of(place_.file), settings_text);
    result_.remark += fmt::format("{}wrote {}{}", result_.remark.empty() ? "" : "; ",
                                  (is_new ? place_.file : settings_file_of(place_.file)).string(),
                                  is_new && has_new_settings ? " and its .settings" : "");
  }

 private:
  void compare_run() {
    const std::optional<Baseline> now = run(old_ ? old_->grid : Grid::covering(scenario_.ticks()));
    if (!now) return;
    if (old_) {
      auto [lines, leading] = simrun::compare(*old_, *now, scenario_);
      result_.add_findings(TestStatus::Failed, "differs from " + place_.file.string(),
                           {"largest effects", std::move(lines), leading});
      if (result_.remark.empty() && old_->digest != now->digest) {
        result_.remark = "within tolerance";
      }
    } else if (why_unreadable_.empty()) {
      result_.add_problem(TestStatus::Failed, "no baseline",
                          {place_.file.string() + " is missing; --update writes it",
                           "if this file is only for `extends`, give it `fragment = true`"});
    } else {
      result_.add_problem(TestStatus::BadInput, "unreadable baseline",
                          {why_unreadable_, "restore it, or write it anew with --update"});
    }
  }

  static void write(const fs::path& file, const std::string& text) {
    remove_abandoned(file);
    write_atomically(file, text);
  }

  [[nodiscard]] bool has_settings(const std::string& text, const std::string& digest) const {
    try {
      return write_settings(read_settings(settings_file_of(place_.file), digest), digest) == text;
    } catch (const InputError&) {
      return false;
    }
  }

  [[nodiscard]] BaselineSettings settings() const {
    return BaselineSettings::of(given_, *scenario_.source);
  }

  [[nodiscard]] std::string owner() const { return as_plain_text(place_.scenario.string()); }

  [[noreturn]] void refuse_place(const std::string& reason) const {
    throw InputError(
        fmt::format("its baseline would be {}, which {}; rename one or use --baselines",
                    place_.file.string(), reason));
  }

  [[nodiscard]] bool holds_scenario() const {
    try {
      Draft draft = read_draft(place_.file);
      if (draft.root.items.size() == 1) return false;  // an empty file gets only a name
      if (!check_as_fragment(simulator_.schema, draft))
        compile(simulator_.schema, std::move(draft));
      return true;
    } catch (const InputError&) {
      return false;
    }
  }

  // Runs the scenario and adds failed checks to the result. Returns nothing if the run ended early.
  std::optional<Baseline> run(Grid grid) {
    Sketcher sketcher(scenario_, grid);
    report_warnings(scenario_.source->warnings, options_);
    RunFileOptions run_options{.listeners = options_.listeners,
                               .on_progress = options_.on_progress};
    run_options.listeners.push_back(&sketcher);
    const Outcome outcome =
        run_to_file(simulator_, scenario_, {}, stop_, std::move(run_options)).outcome;
    if (outcome.status == RunStatus::Failed) {
      result_.add_problem(TestStatus::Failed, "the run failed", {outcome.failure});
    } else if (outcome.status == RunStatus::Interrupted) {
      result_.add_problem(TestStatus::Unfinished, "interrupted",
                          {fmt::format("stopped at {} s", to_seconds(outcome.ticks))});
    }
    if (outcome.status != RunStatus::Complete) return std::nullopt;
    if (options_.on_outcome) options_.on_outcome(scenario_, outcome);
    std::vector<std::string> failed;
    for (std::size_t index = 0; index < outcome.checks.size(); ++index) {
      if (outcome.checks[index].passed) continue;
      failed.push_back(describe_check(scenario_.checks[index], outcome.checks[index]));
    }
    const std::string count =
        fmt::format("{} of {} checks failed", failed.size(), outcome.checks.size());
    result_.add_problem(TestStatus::Failed, count, std::move(failed));
    Baseline baseline = sketcher.baseline(outcome);
    baseline.scenario = owner();
    return baseline;
  }

  const Simulator& simulator_;
  const Scenario& scenario_;
  Node given_;  // The keys as they were written.
  const BaselinePlace& place_;
  const std::atomic<bool>& stop_;
  const TestOptions& options_;
  TestResult& result_;
  std::optional<Baseline> old_;
  std::string why_unreadable_;
};

// Marks a fragment as skipped. Two kinds are refused, as they look like scenarios that lost their
// duration: one that has a baseline, and one with checks that no other file inherits.
void skip_fragment(const Draft& draft, Role role, const BaselinePlace& place, TestResult& result) {
  const bool is_unused = role == Role::UnusedFragment;
  if (!is_marked_fragment(draft) && may_be_present(place.file)) {
    refuse_missing_duration(draft, "a baseline");
  }
  if (is_unused && draft.root.find("expect") != nullptr) refuse_missing_duration(draft, "checks");
  result.is_skipped = true;
  result.remark = is_unused ? "not run: it has no duration_s, and no file tested here extends it"
                            : "not run: a fragment";
}

}  // namespace

TestResult test_file(const Simulator& simulator, const fs::path& file, const BaselinePlace& place,
                     Fragments& fragments, const std::atomic<bool>& stop,
                     const TestOptions& options) {
  const auto start = std::chrono::steady_clock::now();
  TestResult result{file.string()};
  try {
    Draft draft = read_draft(file);
    if (const Role role = fragments.classify(file, draft); role != Role::Scenario) {
      skip_fragment(draft, role, place, result);
      report_warnings(draft.warnings, options);
    } else {
      Node given = draft.root;
      const Scenario scenario = compile(simulator.schema, std::move(draft));
      BaselineTest test(simulator, scenario, std::move(given), place, stop, options, result);
      options.mode == Baselines::Update ? test.update() : test.compare();
    }
  } catch (const InputError& error) {
    result.add_problem(TestStatus::BadInput, "bad input", {error.what()});
  } catch (const SystemError& error) {
    result.add_problem(TestStatus::Unfinished, "could not finish", {error.what()});
  }
  result.elapsed_s =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return result;
}

}  // namespace simrun
