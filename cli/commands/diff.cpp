#include <fmt/core.h>

#include "cli/commands/command.hpp"
#include "cli/console/console.hpp"
#include "cli/console/differences.hpp"
#include "cli/console/open_log.hpp"
#include "engine/analysis/compare/scenarios.hpp"
#include "engine/analysis/wording/change.hpp"
#include "engine/core/error.hpp"
#include "engine/simulation/simulator.hpp"

namespace simrun {
namespace {

constexpr std::size_t most_effects = 5;

double read_tolerance(std::string_view option, std::optional<double> given) {
  const double value = given.value_or(0);
  if (!std::isfinite(value) || value < 0) {
    throw InputError(fmt::format("{} must be a finite number, 0 or more", option));
  }
  return value;
}

void print_causes(const StoredLog& a, const StoredLog& b, bool do_results_differ) {
  const Draft draft_a = a.draft();
  const Draft draft_b = b.draft();
  const std::vector<std::string> keys = differing_keys(draft_a.root, draft_b.root);
  const std::vector<std::string> files = differing_inputs(draft_a.inputs, draft_b.inputs);
  print_list("scenario keys that differ", keys);
  print_list("input files that differ", files);
  if (keys.empty() && files.empty() && do_results_differ) {
    fmt::print("no scenario key or input file differs\n");
  }
  if (a.header().simrun_version != b.header().simrun_version) {
    fmt::print("written by simrun {} and {}\n", printable(a.header().simrun_version),
               printable(b.header().simrun_version));
  }
}

void print_largest_effects(const Schema& schema, const StoredLog& a, const StoredLog& b,
                           Allowance tolerance) {
  const std::map<std::string, double> summary_a = a.summary();
  const std::map<std::string, double> summary_b = b.summary();
  std::vector<SummaryChange> summary;
  for (const auto& [name, old] : summary_a) {
    const auto other = summary_b.find(name);
    if (other == summary_b.end()) continue;
    // The logs may have keys of models that this program lacks.
    const auto key = std::ranges::find(schema.summary, name, &Quantity::name);
    summary.push_back({name,
                       key == schema.summary.end() ? "" : key->unit,
                       {old, tolerance.accepts(old, other->second) ? old : other->second}});
  }
  std::vector<std::string> lines = describe_largest_first(summary);
  lines.resize(std::min(lines.size(), most_effects));
  print_list(printable(fmt::format("largest effects, from {} to {}", a.path(), b.path())), lines);
}

Exit print_verdict(const LogHeader& a, const LogHeader& b, bool agrees, Allowance tolerance) {
  const bool has_same_digest = a.digest == b.digest;
  if (!agrees) {
    fmt::print(
        "the {} differ{}\n", a.is_sweep ? "sweeps" : "runs",
        has_same_digest ? ", though their digests are equal: a file may have been altered" : "");
    return Exit::Failed;
  }
  if (has_same_digest) {
    fmt::print("the same: digest {}\n", printable(a.digest));
    return Exit::Fine;
  }
  if (!tolerance.is_exact()) {
    fmt::print("the files agree within the tolerance in all that both hold; the digests differ\n");
    return Exit::Fine;
  }
  fmt::print(
      "the files agree in all that both hold, but the digests differ: "
      "the difference may lie in what was not logged\n");
  return Exit::Failed;
}

class DiffCommand final : public Command {
  void declare(Arguments& arguments) override {
    arguments.describe("Show why, how much and from where two runs, or two sweeps, differ",
                       "  simrun diff results/ramp.h5 low.h5\n"
                       "  simrun diff results/ramp.h5 low.h5 --abs 1e-9 --rel 1e-6");
    arguments.required("A", file_a_, "A run's or a sweep's file");
    arguments.required("B", file_b_, "Another of the same kind");
    arguments.optional("--abs", absolute_, "X", "Accept numbers that differ by this much");
    arguments.optional("--rel", relative_, "X", "Accept this fraction of the larger number too");
  }

  Exit execute(const Simulator& simulator) override {
    const Allowance tolerance{read_tolerance("--abs", absolute_),
                              read_tolerance("--rel", relative_)};
    const StoredLog a = open_log(file_a_);
    const StoredLog b = open_log(file_b_);
    const Comparison comparison = compare(a, b, tolerance);
    print_causes(a, b, !comparison.agrees());
    if (!a.header().is_sweep) print_largest_effects(simulator.schema, a, b, tolerance);
    print_differences(comparison, a.header().is_sweep);
    return print_verdict(a.header(), b.header(), comparison.agrees(), tolerance);
  }

  std::string file_a_;
  std::string file_b_;
  std::optional<double> absolute_;
  std::optional<double> relative_;
};

}  // namespace

std::unique_ptr<Command> diff_command() { return std::make_unique<DiffCommand>(); }

}  // namespace simrun
