#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "cli/commands/command.hpp"
#include "cli/commands/formats/fit_log.hpp"
#include "cli/console/console.hpp"
#include "cli/console/fit_text.hpp"
#include "cli/console/output_path.hpp"
#include "engine/core/atomic_file.hpp"
#include "engine/core/error.hpp"
#include "engine/core/names.hpp"
#include "engine/input/table/number.hpp"

namespace simrun {
namespace {

using fit::Discharge;
using fit::Replay;

// RMS errors, as shares of the logs' range in voltage.
constexpr double poor_share = 0.03;
constexpr double useless_share = 0.08;

// Of the highest voltage. Lithium cells are empty at about 0.6 to 0.75.
constexpr double empty_share = 0.85;

constexpr std::size_t most_discharges = 100;

void flush(Warnings& warnings) { print_warnings(std::exchange(warnings, {})); }

void judge(std::span<const Replay> replays, double span_v) {
  for (const Replay& replay : replays) {
    const double rms_v = replay.voltage_v.rms;
    if (rms_v <= poor_share * span_v) continue;
    const std::string problem = fmt::format(
        "{}: the model misses discharge {} by {:.0f} mV RMS; check the columns, units and sign, "
        "and that the logs are of one type of cell and start full",
        fit::file_label(*replay.discharge), replay.discharge->number, 1000 * rms_v);
    if (rms_v <= useless_share * span_v || replay.discharge->is_held_out) {
      print_warning(problem);
    } else {
      throw InputError(problem + ". Nothing was written");
    }
  }
}

class FitCommand final : public Command {
  void declare(Arguments& arguments) override {
    arguments.describe("Fit a battery cell to cycler logs, and write it as a fragment",
                       "  simrun fit battery warm.csv cold.csv -o cell.toml\n"
                       "  simrun fit battery log.csv --current I --current-unit mA --ambient 23\n"
                       "  simrun report cell.fit.h5");
    arguments.required("WHAT", subject_, "What to fit: battery");
    arguments.required("LOG", files_, "Tables of time, current, voltage and perhaps temperature");
    arguments.optional("-o,--output", output_, "CELL.toml",
                       "The fragment; else results/cell.toml. CELL.fit.h5 goes beside it");
    const auto column = [&](const std::string& name, fit::ColumnChoice& choice,
                            const std::string& units, const std::string& remark = "") {
      arguments.optional("--" + name, choice.heading, "COLUMN", "The column of " + name + remark);
      arguments.optional("--" + name + "-unit", choice.unit, "UNIT", units);
    };
    column("time", columns_.time, "s, ms, min or h");
    column("current", columns_.current, "A or mA");
    column("voltage", columns_.voltage, "V or mV");
    column("temperature", columns_.temperature, "degC, degF or K", ", or none");
    arguments.optional("--discharge", sign_, "SIGN", "Its current is positive, or negative");
    arguments.optional("--ambient", ambients_, "DEGC",
                       "Once, or once for each log; else from rests");
    arguments.flag("--hold-out", holds_out_, "Keep each log's last discharge out, to validate on");
    arguments.optional("--credit", credit_, "TEXT", "Whose data these are, for the fragment");
  }

  Exit execute(const Simulator& simulator) override {
    if (subject_ != "battery") {
      throw InputError(
          fmt::format("cannot fit {}; write `simrun fit battery LOG.csv...`", in_quotes(subject_)));
    }
    const std::filesystem::path output = fragment_path();
    const auto log = std::filesystem::path(output).replace_extension(".fit.h5");
    fit::VoltageRange range;
    std::string readings;
    const std::vector<Discharge> discharges = read_discharges(range, readings);

    const fit::CellFit cell = fit::fit_cell(discharges, range);
    const std::string keys = fit::fragment_keys(cell);
    std::vector<Replay> replays;
    replays.reserve(discharges.size());
    for (const Discharge& each : discharges) {
      replays.push_back(fit::replay_on_bench(simulator, keys, each));
    }
    judge(replays, range.span_v());
    if (range.low_v > empty_share * range.high_v) {
      print_warning(
          fmt::format("the logs stop at {:.2f} V, which seems far from empty: capacity_ah, the "
                      "curve and min_voltage_v cover only what was measured",
                      range.low_v));
    }

    const std::string fragment = fit::fragment_heading(replays, credit_) + keys;
    remove_abandoned(log);
    fit::write_fit_log(log, output.stem().string(), fragment, cell, replays);
    write_atomically(output, fragment);
    fmt::print("{}\n{}\n{}\nwrote {}\nwrote {}\n", readings, fit::estimate_table(cell),
               fit::error_table(replays), printable(output.string()), printable(log.string()));
    return Exit::Fine;
  }

  [[nodiscard]] std::filesystem::path fragment_path() const {
    std::filesystem::path path = prepare_output(output_, "cell", ".toml");
    std::error_code absent;
    if (lower_case(path.extension().string()) != ".toml" || is_directory(path, absent)) {
      throw InputError(fmt::format("{}: the fragment must be a .toml file", path.string()));
    }
    for (const std::string& file : files_) {
      if (!equivalent(path, file, absent)) continue;
      throw InputError(fmt::format("{} is one of the logs; name another file", path.string()));
    }
    return path;
  }

  [[nodiscard]] fit::DischargeSign sign() const {
    if (sign_.empty()) return fit::DischargeSign::Detect;
    if (equal_ignoring_case(sign_, "positive")) return fit::DischargeSign::Positive;
    if (equal_ignoring_case(sign_, "negative")) return fit::DischargeSign::Negative;
    throw InputError("--discharge must be positive or negative, not " + in_quotes(sign_));
  }

  [[nodiscard]] double ambient_c(std::size_t file) const {
    if (ambients_.empty()) return unset;
    if (ambients_.size() != 1 && ambients_.size() != files_.size()) {
      throw InputError("give --ambient once, or once for each log");
    }
    const std::string& text = ambients_[ambients_.size() == 1 ? 0 : file];
    const auto number = parse_number(text);
    if (number && number->value >= -80 && number->value <= 150) return number->value;
    throw InputError("--ambient must be from -80 to 150 degC, not " + in_quotes(text));
  }

  std::vector<Discharge> read_discharges(fit::VoltageRange& range, std::string& readings) {
    columns_.sign = sign();
    Warnings warnings;
    std::vector<Discharge> all;
    for (std::size_t index = 0; index < files_.size(); ++index) {
      const std::string& file = files_[index];
      const fit::CyclerLog log = fit::read_cycler_log(read_file(file), file, columns_, warnings);
      flush(warnings);
      std::vector<Discharge> found = fit::find_discharges(log, ambient_c(index), warnings);
      found.back().is_held_out = holds_out_ && found.size() > 1;
      range.include(log.samples);
      readings += fmt::format("{}\n  {}\n", printable(file), printable(log.reading));
      if (!found.front().follows_charge)
        readings += "  no charge comes first, so the cell is taken to start full\n";
      std::ranges::move(found, std::back_inserter(all));
    }
    fit::drop_partial_discharges(all, warnings);
    flush(warnings);
    if (all.size() > most_discharges) {
      throw InputError(fmt::format("the logs hold {} discharges; a fit takes at most {}",
                                   all.size(), most_discharges));
    }
    const auto held_out = std::ranges::count_if(all, &Discharge::is_held_out);
    if (holds_out_ && (held_out == 0 || held_out == std::ssize(all))) {
      throw InputError("--hold-out needs a log with two or more discharges from full");
    }
    return all;
  }

  std::string subject_;
  std::vector<std::string> files_;
  std::string output_;
  fit::LogColumns columns_;
  std::string sign_;
  std::vector<std::string> ambients_;
  std::string credit_;
  bool holds_out_ = false;
};

}  // namespace

std::unique_ptr<Command> fit_command() { return std::make_unique<FitCommand>(); }

}  // namespace simrun
