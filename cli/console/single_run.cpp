#include "cli/console/single_run.hpp"

#include "cli/console/console.hpp"
#include "cli/console/headline.hpp"
#include "cli/console/interrupt.hpp"
#include "cli/console/json_text.hpp"
#include "cli/console/mishaps.hpp"
#include "cli/console/progress.hpp"
#include "engine/analysis/wording/check_text.hpp"
#include "engine/analysis/wording/everyday.hpp"
#include "engine/scenario/compile.hpp"

namespace simrun {
namespace {

constexpr std::size_t most_warnings = 20;
constexpr std::uintmax_t large_log_bytes = 50'000'000;

// Scripts read the line of ticks and the first two columns, so those stay as they were released.
void print_table(const Scenario& scenario, const WatchedRun& run) {
  fmt::print("{}\n", printable(headline(scenario, run.outcome, run.incidents)));
  fmt::print("{}: {} ticks{}{}\n", printable(scenario.name), run.outcome.ticks,
             run.outcome.digest.empty() ? "" : ", digest ", run.outcome.digest);
  for (std::size_t index = 0; index < run.outcome.summary.size(); ++index) {
    const Quantity& key = scenario.schema->summary[index];
    const double value = run.outcome.summary[index];
    if (!scenario.has(key)) continue;
    const std::string exact = is_set(value) ? fmt::format("{:.6g}", value) : "-";
    const std::string everyday = in_everyday_units(value, key.unit);
    fmt::print("  {:<23} {}\n", key.name,
               everyday.empty() ? exact : fmt::format("{:<13} {}", exact, everyday));
  }
}

void print_json(const Scenario& scenario, const Outcome& outcome) {
  json_text::Members members;
  for (std::size_t index = 0; index < outcome.summary.size(); ++index) {
    const Quantity& key = scenario.schema->summary[index];
    if (scenario.has(key))
      members.emplace_back(key.name, json_text::number(outcome.summary[index]));
  }
  members.emplace_back("digest", json_text::text(outcome.digest));
  members.emplace_back("ticks", std::to_string(outcome.ticks));
  fmt::print("{}\n", json_text::object(members));
}

void print_mishaps(const Scenario& scenario, const Outcome& outcome, std::FILE* stream) {
  for (const Mishap& mishap : unchecked_mishaps(scenario)) {
    const double time_s = outcome.summary[mishap.key];
    // Without checks there is no verdict that could mislead, and the summary has the times.
    if (!is_set(time_s) || (outcome.checks.empty() && !mishap.is_extrapolation)) continue;
    fmt::print(stream, "note  {} at {} s; {}\n", mishap.words, time_s,
               how_to_check(scenario, mishap));
  }
}

void print_log(const Scenario& scenario, const std::filesystem::path& log) {
  std::error_code unknown;
  const std::uintmax_t bytes = std::filesystem::file_size(log, unknown);
  if (!unknown && bytes >= large_log_bytes) {
    const double every_s = scenario.params<LogSettings>().every_s;
    const bool keeps_all_messages = std::ranges::count(scenario.logs_message, false) == 0;
    fmt::print("note  the log takes {}; to thin it, set log.every_s = {:g} and {}\n",
               describe_bytes(static_cast<double>(bytes)), every_s < 1 ? 1 : 10 * every_s,
               keeps_all_messages ? R"(log.messages = ["Log"])"
                                  : "name fewer log.signals or log.messages");
  }
  fmt::print("wrote {}\n", printable(log.string()));
}

}  // namespace

void WarningPrinter::on_message(Tick tick, const Envelope& envelope) {
  const Log* log = envelope.as<Log>();
  if (log == nullptr || log->severity < Severity::Warn) return;
  const std::string_view words = incident_in_warning(log->text.view());
  if (!words.empty() && std::ranges::count(incidents_, words, &Incident::words) == 0) {
    incidents_.push_back({words, to_seconds(tick)});
  }
  if (++count_ > most_warnings + 1) return;
  if (count_ > most_warnings) return print_warning("further warnings are in the log only");
  const auto print = log->severity == Severity::Error ? print_error : print_warning;
  print(fmt::format("at {:.2f} s: {}: {}", to_seconds(tick), log->component.view(),
                    log->text.view()));
}

FinishedRun run_logged(const Simulator& simulator, const Scenario& scenario,
                       const std::filesystem::path& log, RunOptions options) {
  const std::atomic<bool>& is_interrupted = catch_interrupts();
  const std::atomic<bool> never_set = false;
  Progress progress(Progress::Of::Run);
  return run_to_file(simulator, scenario, log, options.heeds_signals ? is_interrupted : never_set,
                     {.rows = options.rows,
                      .listeners = std::move(options.listeners),
                      .on_progress = progress.callback()});
}

WatchedRun run_with_warnings(const Simulator& simulator, const Scenario& scenario,
                             const std::filesystem::path& log, Rows rows) {
  print_warnings(scenario.source->warnings);
  WarningPrinter printer;
  FinishedRun run = run_logged(simulator, scenario, log, {.rows = rows, .listeners = {&printer}});
  return {std::move(run), printer.incidents()};
}

Exit report_run(const Scenario& scenario, const WatchedRun& run, SummaryFormat format) {
  const Outcome& outcome = run.outcome;
  if (outcome.status != RunStatus::Complete) {
    const bool has_failed = outcome.status == RunStatus::Failed;
    print_error((has_failed ? outcome.failure
                            : fmt::format("interrupted at {} s", to_seconds(outcome.ticks))) +
                (run.log.empty() ? "" : "; the log so far is " + run.log.string()));
    return has_failed ? Exit::Failed : Exit::Unfinished;
  }
  const bool is_json = format == SummaryFormat::Json;
  is_json ? print_json(scenario, outcome) : print_table(scenario, run);
  for (std::size_t index = 0; index < outcome.checks.size(); ++index) {
    if (is_json && outcome.checks[index].passed) continue;
    fmt::print(is_json ? stderr : stdout, "{}\n",
               describe_check(scenario.checks[index], outcome.checks[index]));
  }
  print_mishaps(scenario, outcome, is_json ? stderr : stdout);
  if (!is_json && !run.log.empty()) print_log(scenario, run.log);
  return outcome.passed() ? Exit::Fine : Exit::Failed;
}

}  // namespace simrun
