#include "cli/cluster/array_option.hpp"
#include "cli/cluster/launcher.hpp"
#include "cli/cluster/slurm.hpp"
#include "cli/commands/command.hpp"
#include "cli/console/console.hpp"
#include "cli/console/output_path.hpp"
#include "cli/console/shell.hpp"
#include "cli/console/single_run.hpp"
#include "cli/console/sweep_run.hpp"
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

void check_count(std::string_view option, std::optional<std::int64_t> count, std::int64_t most) {
  if (count && (*count < 1 || *count > most)) {
    throw InputError(fmt::format("{} must be from 1 to {}", option, most));
  }
}

std::string path_argument(const std::string& path) {
  return shell_quoted(path.starts_with('-') ? "./" + path : path);
}

class SweepCommand final : public Command {
  void declare(Arguments& arguments) override {
    arguments.describe("Run every case of a scenario's [sweep], or resume or merge it",
                       "  simrun sweep scenarios/cooling_sweep.toml\n"
                       "  simrun sweep scenarios/cooling_sweep.toml --case 17\n"
                       "  simrun sweep study.toml --slurm 100 --sbatch=--time=30\n"
                       "  mpirun simrun sweep study.toml && simrun sweep study.toml");
    arguments.required("FILE", file_, "The scenario");
    arguments.optional("-o,--output", output_, "OUT.h5", "The results; else results/<name>.h5");
    arguments.optional("--set", overrides_, "KEY=VALUE", "Change a key; may be repeated");
    arguments.optional("-j,--jobs", jobs_, "N", "Threads; else one for each core");
    arguments.optional("--case", case_, "K", "Run only case K (from 0), with its full log");
    arguments.flag("--json", json_, "Print the summary and the answer as one JSON object");
    arguments.flag("--logs", logs_, "Keep every case's full log, in OUT.logs/");
    arguments.optional("--shard", shard_, "I/N", "Run and save only share I (from 0) of N");
    arguments.optional("--slurm", slurm_, "N", "Submit an array of N shards, and a merge job");
    arguments.optional("--sbatch", sbatch_, "OPTION", "Pass an option to sbatch; may be repeated");
    arguments.flag("--dry-run", dry_run_, "With --slurm: print the scripts, and submit nothing");
    arguments.optional("--lanes", lanes_, "TARGET", "baseline, avx2 or avx512; else the widest");
    arguments.offer(enum_names(Target{}));
  }

  Exit execute(const Simulator& simulator) override {
    check_usage();
    const Target target = choose_target(lanes_);
    const SweepPlan plan(simulator, read_draft(file_, overrides_, SweepTable::Keep));
    if (case_) return run_case(plan, *case_);
    const SweepFileOptions options{
        .output = prepare_output(output_, plan.sample()),
        .run = {.target = target,
                .threads = jobs_ ? static_cast<std::size_t>(*jobs_) : default_threads(),
                .shard = shard_.empty() ? shard_from_launcher() : read_shard(shard_.back())},
        .writes_logs = logs_};
    // An output that cannot be written should show now, and not when the merge's turn comes.
    if ((slurm_ && !dry_run_) || options.run.shard) refuse_unwritable(options.output);
    if (slurm_) return run_on_slurm(plan, options.output, *slurm_);
    const std::string program = shell_quoted(program_invocation_short_name) + " ";
    const SweepCommands commands{program + scenario_arguments(), program + merge_arguments(),
                                 format(), !output_.empty()};
    return options.run.shard ? run_shard(plan, options, commands)
                             : merge_sweep(plan, options, commands);
  }

  [[nodiscard]] SummaryFormat format() const {
    return json_ ? SummaryFormat::Json : SummaryFormat::Table;
  }

  void check_usage() const {
    const auto refuse_if = [](bool is_wrong, const char* complaint) {
      if (is_wrong) throw InputError(complaint);
    };
    check_count("--jobs", jobs_, max_jobs);
    check_count("--slurm", slurm_, max_shards);
    refuse_if(case_ && (logs_ || slurm_ || !shard_.empty()),
              "--case runs one case, so it cannot go with --logs, --shard or --slurm");
    refuse_if(slurm_ && !shard_.empty(), "--slurm makes its own shards; leave out --shard");
    refuse_if(shard_.size() > 1, "--shard can be given only once");
    refuse_if(!slurm_ && (dry_run_ || !sbatch_.empty()), "--sbatch and --dry-run need --slurm N");
    for (const std::string& option : sbatch_) {
      refuse_if(!option.starts_with('-'),
                "--sbatch takes a whole option, as in --sbatch=--time=30");
      check_array_option(option, static_cast<std::size_t>(slurm_.value_or(0)));
    }
  }

  [[nodiscard]] Exit run_case(const SweepPlan& plan, std::int64_t index) const {
    if (index < 0 || static_cast<std::size_t>(index) >= plan.cases()) {
      throw InputError(fmt::format("--case must be from 0 to {}", plan.cases() - 1));
    }
    const Scenario scenario = plan.compile_case(index);
    const auto log = prepare_output(output_, scenario, fmt::format(".case-{}.h5", index));
    return report_run(scenario, run_with_warnings(plan.simulator(), scenario, log), format());
  }

  [[nodiscard]] Exit run_on_slurm(const SweepPlan& plan, const std::filesystem::path& output,
                                  std::size_t shards) const {
    print_warnings(plan.sample().source->warnings);
    std::string arguments = merge_arguments();
    if (jobs_) arguments += fmt::format(" --jobs {}", *jobs_);
    if (!lanes_.empty()) arguments += " --lanes " + shell_quoted(lanes_);
    const std::string script =
        submission_script({shards, output, arguments, sbatch_,
                           dry_run_ ? usual_max_array_size : ask_max_array_size()});
    if (dry_run_) {
      fmt::print("{}", script);
      return Exit::Fine;
    }
    if (logs_) announce_logs(plan, output, plan.cases());
    submit(script);
  }

  [[nodiscard]] std::string scenario_arguments() const {
    std::string arguments = "sweep " + path_argument(file_);
    for (const std::string& change : overrides_) arguments += " --set " + shell_quoted(change);
    return arguments;
  }

  [[nodiscard]] std::string merge_arguments() const {
    return scenario_arguments() + (output_.empty() ? "" : " -o " + path_argument(output_)) +
           (logs_ ? " --logs" : "") + (json_ ? " --json" : "");
  }

  std::string file_;
  std::string output_;
  std::vector<std::string> overrides_;
  std::optional<std::int64_t> jobs_;
  std::optional<std::int64_t> case_;
  bool json_ = false;
  bool logs_ = false;
  std::vector<std::string> shard_;  // a list, so that an empty text is not taken for no option
  std::optional<std::int64_t> slurm_;
  std::vector<std::string> sbatch_;
  bool dry_run_ = false;
  std::string lanes_;
};

}  // namespace

std::unique_ptr<Command> sweep_command() { return std::make_unique<SweepCommand>(); }

}  // namespace simrun
