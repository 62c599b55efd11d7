#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "cli/commands/command.hpp"
#include "cli/commands/formats/fmu.hpp"
#include "cli/exports/exports.hpp"
#include "engine/core/error.hpp"
#include "engine/core/names.hpp"
#include "engine/core/time.hpp"

namespace simrun {
namespace {

struct ExportFormat {
  std::string_view ending;
  void (*write)(const ExportRequest& request);
  bool takes_signals = false;  // It obeys --signals and --every.
  bool takes_messages = false;
};

constexpr std::array export_formats{
    ExportFormat{".csv", export_csv, true, true},
    ExportFormat{".jsonl", export_mission_json, false, true},
    ExportFormat{".mcap", export_mcap, true},
    ExportFormat{".geojson", export_geojson, true},
    ExportFormat{".gpx", export_gpx, true},
    ExportFormat{".fmu", export_fmu},
};

// Standard output, and a name that promises only text, get CSV or the JSON that was asked for.
const ExportFormat& choose_format(const std::string& output, bool wants_json) {
  std::string ending = lower_case(std::filesystem::path(output).extension().string());
  if (ending.empty() || ending == ".txt" || ending == ".dat") {
    ending = wants_json ? ".jsonl" : ".csv";
  }
  if (ending == ".ndjson") ending = ".jsonl";
  const auto* format = std::ranges::find(export_formats, ending, &ExportFormat::ending);
  if (format == export_formats.end()) {
    std::vector<std::string_view> endings;
    endings.reserve(std::size(export_formats));
    for (const ExportFormat& each : export_formats) endings.push_back(each.ending);
    throw InputError(fmt::format("{}: export cannot write {} files; it writes {}", output, ending,
                                 fmt::join(endings, ", ")));
  }
  if (wants_json && ending != ".jsonl") {
    throw InputError(output + " would hold .jsonl data; give it that ending, or leave out --json");
  }
  return *format;
}

class ExportCommand final : public Command {
  void declare(Arguments& arguments) override {
    arguments.describe("Write a result as CSV, MCAP, GeoJSON or GPX, or a scenario as an FMU",
                       "  simrun export results/ramp.h5 -o ramp.csv\n"
                       "  simrun export results/ramp.h5 --signals x_m,voltage_v\n"
                       "  simrun export results/ramp.h5 --messages MotorSequence\n"
                       "  simrun export results/ramp.h5 -o ramp.mcap\n"
                       "  simrun export results/gpx_route.h5 -o path.geojson --every 1\n"
                       "  simrun export results/fleet_mission.h5 --json\n"
                       "  simrun export scenario.toml -o vehicle.fmu");
    arguments.required("FILE", request_.input, "A run's or a sweep's file; for an FMU, a scenario");
    arguments.optional("-o,--output", request_.output, "OUT",
                       "Its ending chooses the format; else CSV goes to standard output");
    arguments.optional("--signals", request_.signals, "A,B",
                       "Only these, after time_s; may be repeated");
    arguments.optional("--every", request_.every_s, "S",
                       "Keep one row of signals in this time, and the last");
    arguments.optional("--messages", request_.message, "NAME",
                       "That message's table, not the signals");
    arguments.flag("--json", wants_json_,
                   "A mission's statuses and errors as JSON lines; -o OUT.jsonl implies it");
  }

  Exit execute(const Simulator& simulator) override {
    const ExportFormat& format = choose_format(request_.output, wants_json_);
    refuse_unused_options(format);
    const std::optional<double>& every_s = request_.every_s;
    if (every_s && !(*every_s >= dt_s && *every_s <= max_time_s)) {
      throw InputError(fmt::format("--every must be from {} to {} s", dt_s, max_time_s));
    }
    request_.simulator = &simulator;
    request_.ending = format.ending;
    format.write(request_);
    return Exit::Fine;
  }

  void refuse_unused_options(const ExportFormat& format) const {
    const auto refuse_if = [](bool is_unused, std::string_view option, std::string_view other) {
      if (is_unused) throw InputError(fmt::format("{} cannot go with {}", option, other));
    };
    const bool wants_message = !request_.message.empty();
    const std::string output = fmt::format("{} output", format.ending);
    refuse_if(wants_message && !format.takes_messages, "--messages", output);
    const bool reads_signals = format.takes_signals && !wants_message;
    const std::string other = wants_message ? "--messages" : output;
    refuse_if(!request_.signals.empty() && !reads_signals, "--signals", other);
    refuse_if(request_.every_s && !reads_signals, "--every", other);
  }

  ExportRequest request_;
  bool wants_json_ = false;
};

}  // namespace

std::unique_ptr<Command> export_command() { return std::make_unique<ExportCommand>(); }

}  // namespace simrun
