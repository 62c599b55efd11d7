#include "cli/commands/command.hpp"
#include "cli/console/console.hpp"
#include "cli/console/interrupt.hpp"
#include "cli/console/output_path.hpp"
#include "cli/console/single_run.hpp"
#include "cli/links/loop.hpp"
#include "cli/links/sibling.hpp"
#include "engine/core/atomic_file.hpp"
#include "engine/scenario/compile.hpp"

namespace simrun {
namespace {

namespace fs = std::filesystem;

struct PortOption {
  const char* name;
  std::uint16_t LinkOptions::*port;
  std::string_view link;  // giving the port switches it on
  const char* help;
};

constexpr std::array port_options{
    PortOption{"--port", &LinkOptions::bus_port, "udp", "The vehicle bus"},
    PortOption{"--command-port", &LinkOptions::command_port, "zmq", "--zmq: commands (REP)"},
    PortOption{"--status-port", &LinkOptions::status_port, "zmq", "--zmq: status (PUB)"},
    PortOption{"--event-port", &LinkOptions::event_port, "zmq", "--zmq: events (PUSH)"},
    PortOption{"--rover-port", &LinkOptions::rover_port, "rover", "--rover"},
    PortOption{"--topics-in-port", &LinkOptions::topics_in_port, "topics", "--topics: input (SUB)"},
    PortOption{"--topics-out-port", &LinkOptions::topics_out_port, "topics",
               "--topics: output (PUB)"}};

constexpr double slowest_speed = 0.001;
constexpr double fastest_speed = 10'000;

class ServeCommand final : public Command {
  void declare(Arguments& arguments) override {
    arguments.describe("Let live clients drive the simulator, until SIGINT or SIGTERM",
                       "  simrun serve\n"
                       "  simrun serve rover.toml --record session.toml -o session.h5\n"
                       "  simrun serve --lockstep --port 0\n"
                       "  simrun serve --zmq --topics --speed 5");
    arguments.optional("FILE", file_, "", "Parameters, events and checks to start from");
    arguments.optional("--set", overrides_, "KEY=VALUE", "Change a key; may be repeated");
    arguments.optional("--record", record_, "OUT.toml", "Write the session as a scenario");
    arguments.optional("-o,--output", output_, "OUT.h5", "Write the session's log");
    arguments.optional("--duration", duration_s_, "S", "End after this much virtual time");
    arguments.optional("--speed", speed_, "X", "Run X times as fast as the wall clock");
    arguments.flag("--lockstep", is_lockstep_, "Take steps only when a client asks");
    arguments.flag("--udp", wants_["udp"], "The UDP vehicle bus; on unless another link is named");
    arguments.flag("--zmq", wants_["zmq"], "The supervisor's ZeroMQ protocol");
    arguments.flag("--rover", wants_["rover"], "Protobuf envelopes over UDP");
    arguments.flag("--topics", wants_["topics"], "Trajectories, health and missions over ZeroMQ");
    arguments.optional("--bind", options_.address, "ADDRESS",
                       "Else 127.0.0.1. No link has any authentication");
    for (std::size_t index = 0; index < port_options.size(); ++index) {
      const PortOption& option = port_options[index];
      arguments.optional(option.name, ports_[index], "N",
                         fmt::format("{}; else {}", option.help, options_.*option.port));
    }
    arguments.optional("--forward", options_.rover_forwards, "[ADDRESS:]PORT",
                       "--rover: pass each datagram on; up to two");
  }

  Exit execute(const Simulator& simulator) override {
    const std::vector<LinkKind> kinds = choose_links();
    const std::optional<double> speed = choose_speed();
    const Draft start = read_start(kinds);
    const Scenario scenario = compile(simulator.schema, start);
    print_warnings(scenario.source->warnings);
    const fs::path record = writable(record_, scenario, ".toml");
    const fs::path log = writable(output_, scenario, ".h5");
    if (!log.empty() && !record.empty() && resolved(log) == resolved(record)) {
      throw InputError(fmt::format("--record and -o both name {}", record.string()));
    }
    std::optional<Recording> recording;
    if (!record.empty() || !log.empty()) recording.emplace(start, scenario);

    catch_interrupts();
    std::vector<std::unique_ptr<Link>> links(kinds.size());
    const auto open = [&](bool is_bus) {
      for (std::size_t index = 0; index < kinds.size(); ++index) {
        if ((kinds[index].name == "udp") != is_bus) continue;
        links[index] = kinds[index].open(options_, simulator.schema);
      }
    };
    open(false);
    WarningPrinter console;
    Session session(simulator, scenario, links, console,
                    {is_lockstep_, recording ? &*recording : nullptr});
    // The bus binds last. Its clients poll from the launch on; polls that had to wait would each be
    // answered, and the spare answers be taken for those to later requests.
    open(true);
    announce(links);
    serve_links(session, links, speed);
    if (session.tick() == 0) session.step();  // a scenario lasts at least one tick
    for (const auto& link : links) std::fputs((link->tally() + '\n').c_str(), stderr);

    const Outcome live = session.finish();
    if (!recording) return report_session(scenario, {{live}, console.incidents()});
    recording->close(std::max<Tick>(live.ticks, 1));
    if (!record.empty()) {
      write_atomically(record, recording->text_for(record));
      std::fputs(fmt::format("wrote {}\n", printable(record.string())).c_str(), stdout);
    }
    const Exit status = repeat(simulator, *recording, {{live}, console.incidents()}, log);
    if (session.is_full()) throw SystemError("the session ended because its recording was full");
    return status;
  }

  std::vector<LinkKind> choose_links() {
    for (std::size_t index = 0; index < port_options.size(); ++index) {
      const PortOption& option = port_options[index];
      if (!ports_[index]) continue;
      if (*ports_[index] < 0 || *ports_[index] > UINT16_MAX) {
        throw InputError(fmt::format("{} must be from 0 to {}", option.name, UINT16_MAX));
      }
      options_.*option.port = static_cast<std::uint16_t>(*ports_[index]);
      wants_[option.link] = true;
    }
    if (!options_.rover_forwards.empty()) wants_["rover"] = true;
    // Only these two links can ask for steps.
    const bool has_others = wants_["rover"] || wants_["topics"];
    if (!wants_["zmq"] && (is_lockstep_ || !has_others)) wants_["udp"] = true;

    std::vector<LinkKind> kinds;
    for (const auto& [name, is_wanted] : wants_) {
      if (!is_wanted) continue;
      const auto kind =
          std::find_if(link_kinds().begin(), link_kinds().end(),
                       [&, name = name](const LinkKind& k) { return k.name == name; });
      if (kind == link_kinds().end()) hand_over_to_sibling(name);
      kinds.push_back(*kind);
    }
    return kinds;
  }

  [[nodiscard]] std::optional<double> choose_speed() const {
    if (speed_ && is_lockstep_) throw InputError("--speed cannot go with --lockstep");
    if (speed_ && !(*speed_ >= slowest_speed && *speed_ <= fastest_speed)) {
      throw InputError(fmt::format("--speed must be from {} to {}", slowest_speed, fastest_speed));
    }
    return is_lockstep_ ? std::nullopt : std::optional(speed_.value_or(1));
  }

  [[nodiscard]] Draft read_start(const std::vector<LinkKind>& kinds) const {
    if (duration_s_ && !(*duration_s_ >= dt_s && *duration_s_ <= max_time_s)) {
      throw InputError(fmt::format("--duration must be from {} to {} s", dt_s, max_time_s));
    }
    // Without a file, an empty one serves, and `--set` works as ever.
    Draft start = read_draft(file_.empty() ? "/dev/null" : file_, overrides_);
    if (file_.empty()) start.root.set("name", Node::of_text("live"));
    start.root.set("duration_s",
                   Node::of_float(duration_s_.value_or(max_time_s), Origin::named("--duration")));
    for (const LinkKind& kind : kinds) {
      for (const std::string_view table : kind.tables) {
        if (start.root.find(table) == nullptr) start.root.set(table, Node::table());
      }
    }
    return start;
  }

  static fs::path resolved(const fs::path& path) {
    return fs::weakly_canonical(fs::absolute(path));
  }

  // A name that cannot be written is refused now, not when the session is over.
  static fs::path writable(const std::string& given, const Scenario& scenario, const char* suffix) {
    if (given.empty()) return {};
    fs::path path = prepare_output(given, scenario, suffix);
    refuse_unwritable(path);
    return path;
  }

  static void announce(std::span<const std::unique_ptr<Link>> links) {
    for (const auto& link : links) {
      for (const std::string& endpoint : link->endpoints()) fmt::print("listening {}\n", endpoint);
    }
    fmt::print("ready\n");
    std::fflush(stdout);
  }

  // A signal is the normal end of a session.
  static Exit report_session(Scenario scenario, WatchedRun run) {
    Outcome& live = run.outcome;
    if (live.status == RunStatus::Interrupted) {
      live.status = RunStatus::Complete;
      scenario.edit_params<RunSettings>().stops = 0;  // so that none is named as the reason
    }
    const std::vector<Check> checks = std::exchange(scenario.checks, {});
    const std::vector<CheckResult> results = std::exchange(live.checks, {});
    for (std::size_t index = 0; index < results.size(); ++index) {
      if (is_late_check(checks[index].at_s, checks[index].from_s, live.ticks)) continue;
      scenario.checks.push_back(checks[index]);
      live.checks.push_back(results[index]);
    }
    if (const std::size_t late = results.size() - live.checks.size(); late > 0) {
      print_warning(late_checks_warning(late));
    }
    return report_run(scenario, run, SummaryFormat::Table);
  }

  // The log comes from running the recording. That keeps the disk out of the live loop, and proves
  // that the recording repeats the session.
  static Exit repeat(const Simulator& simulator, const Recording& recording, const WatchedRun& live,
                     const fs::path& log) {
    const Scenario scenario = compile(simulator.schema, recording.draft());
    print_warnings(scenario.source->warnings);
    const FinishedRun run = run_logged(simulator, scenario, log, {.heeds_signals = false});
    require(run.outcome.digest == live.outcome.digest,
            "the recording does not repeat the live session");
    return report_run(scenario, {run, live.incidents}, SummaryFormat::Table);
  }

  std::string file_;
  std::vector<std::string> overrides_;
  std::string record_;
  std::string output_;
  std::optional<double> duration_s_;
  std::optional<double> speed_;
  bool is_lockstep_ = false;
  std::map<std::string_view, bool> wants_;
  std::array<std::optional<std::int64_t>, port_options.size()> ports_;
  LinkOptions options_;
};

}  // namespace

std::unique_ptr<Command> serve_command() { return std::make_unique<ServeCommand>(); }

}  // namespace simrun
