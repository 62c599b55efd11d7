#include <fmt/core.h>

#include <cerrno>
#include <sstream>

#include "cli/commands/command.hpp"
#include "cli/commands/formats/mission_lines.hpp"
#include "cli/console/console.hpp"
#include "cli/console/open_log.hpp"
#include "cli/console/output_path.hpp"
#include "engine/core/atomic_file.hpp"
#include "engine/core/error.hpp"
#include "engine/simulation/simulator.hpp"
#include "engine/store/csv_export.hpp"

namespace simrun {
namespace {

// A name that is right but not in the log needs a reason, not another spelling.
void refuse_if_known(const StoredLog& log, const Schema& schema, const std::string& what,
                     std::string_view typed) {
  const auto refuse_if = [&](std::string_view name, std::string_view reason) {
    if (!equal_ignoring_case(name, typed)) return;
    throw InputError(fmt::format("{} holds no {} {}: {}, or [log] left it out", log.path(), what,
                                 in_quotes(name), reason));
  };
  if (what == "message") {
    for (const MessageSpec& each : schema.messages) refuse_if(each.info.name, "it was never sent");
  } else {
    for (const Quantity& each : schema.signals) refuse_if(each.name, "its model was not in use");
  }
}

// The stored name that `typed` means. `what` is "signal" or "message".
std::string stored_name(const StoredLog& log, const Schema& schema, const std::string& what,
                        std::string_view typed) {
  const std::vector<std::string> names = log.names("/" + what + "s");
  if (std::binary_search(names.begin(), names.end(), typed)) return std::string(typed);
  for (const std::string& name : names) {
    if (equal_ignoring_case(name, typed)) return name;
  }
  refuse_if_known(log, schema, what, typed);
  if (names.empty()) throw InputError(fmt::format("{} holds no {}s", log.path(), what));
  const std::vector<std::string_view> candidates(names.begin(), names.end());
  throw InputError(fmt::format("{} holds no {} {}; {}", log.path(), what, in_quotes(typed),
                               suggestion(typed, candidates)));
}

SystemError write_failure(const std::string& name) {
  return SystemError("cannot write " + name + ": " + std::generic_category().message(errno));
}

class ExportCommand final : public Command {
  void declare(Arguments& arguments) override {
    arguments.describe("Write signals, a message table or a sweep's table as CSV",
                       "  simrun export results/ramp.h5 -o ramp.csv\n"
                       "  simrun export results/ramp.h5 --signals x_m,voltage_v\n"
                       "  simrun export results/ramp.h5 --messages MotorSequence\n"
                       "  simrun export results/fleet_mission.h5 --json");
    arguments.required("FILE", file_, "A run's or a sweep's file");
    arguments.optional("-o,--output", output_, "OUT.csv", "The table; else standard output");
    arguments.optional("--signals", signals_, "A,B", "Only these, after time_s; may be repeated");
    arguments.optional("--messages", message_, "NAME", "That message's table, not the signals");
    arguments.flag("--json", is_json_,
                   "A mission's statuses and errors as JSON lines; -o OUT.jsonl implies it");
  }

  Exit execute(const Simulator& simulator) override {
    if (!signals_.empty() && !message_.empty()) {
      throw InputError("--signals cannot go with --messages");
    }
    const std::string extension = lower_case(std::filesystem::path(output_).extension().string());
    is_json_ = is_json_ || extension == ".jsonl";
    if (is_json_ && !signals_.empty()) throw InputError("--signals cannot go with JSON");
    const StoredLog log = open_log(file_);
    resolve_names(log, simulator.schema);
    if (log.header().status != RunStatus::Complete) {
      print_warning(fmt::format("{} is marked as {}", file_, name_of(log.header().status)));
    }
    if (output_.empty() || output_ == "-") {
      write(log, stdout, "to standard output");
    } else {
      write_file(log);
    }
    return Exit::Fine;
  }

  void resolve_names(const StoredLog& log, const Schema& schema) {
    if (log.header().is_sweep) {
      if (signals_.empty() && message_.empty() && !is_json_) return;
      throw InputError(
          fmt::format("{} holds a sweep, which has no signals or messages; "
                      "`{} replay --case K` makes the log of one case",
                      file_, program_invocation_short_name));
    }
    if (!message_.empty()) message_ = stored_name(log, schema, "message", message_);
    std::vector<std::string> names;
    for (const std::string& list : signals_) {
      std::istringstream items(list);
      for (std::string item; std::getline(items >> std::ws, item, ',');) {
        names.push_back(stored_name(log, schema, "signal", item));
      }
    }
    signals_ = signals_.empty() ? log.signal_names() : names;
  }

  void write(const StoredLog& log, std::FILE* stream, const std::string& name) const {
    if (!is_json_) return write_table(log, {stream, name});
    for_each_mission_line(log, message_, [&](const std::string& line) {
      if (std::fputs((line + '\n').c_str(), stream) == EOF) throw write_failure(name);
    });
  }

  void write_table(const StoredLog& log, CsvWriter csv) const {
    if (log.header().is_sweep) return export_cases(log, csv);
    message_.empty() ? export_signals(log, signals_, csv) : export_messages(log, message_, csv);
  }

  void write_file(const StoredLog& log) const {
    refuse_to_replace(log, output_);
    AtomicFile file(prepare_output(output_, log.header().name, is_json_ ? ".jsonl" : ".csv"));
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream(
        std::fopen(file.temporary().c_str(), "wb"), std::fclose);
    if (!stream) throw write_failure(output_);
    write(log, stream.get(), output_);
    if (std::fclose(stream.release()) != 0) throw write_failure(output_);
    fmt::print("wrote {}\n", printable(file.commit().string()));
  }

  std::string file_;
  std::string output_;
  std::vector<std::string> signals_;
  std::string message_;
  bool is_json_ = false;
};

}  // namespace

std::unique_ptr<Command> export_command() { return std::make_unique<ExportCommand>(); }

}  // namespace simrun
