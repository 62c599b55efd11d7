#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "cli/commands/fit/battery_verdict.hpp"
#include "cli/commands/fit/subject.hpp"
#include "cli/commands/formats/fit_log.hpp"
#include "cli/console/console.hpp"
#include "cli/console/fit_text.hpp"
#include "engine/core/atomic_file.hpp"
#include "engine/core/error.hpp"
#include "engine/core/names.hpp"
#include "engine/input/table/number.hpp"

namespace simrun {
namespace {

using fit::Discharge;
using fit::Replay;

constexpr std::size_t most_discharges = 100;

void flush(Warnings& warnings) { print_warnings(std::exchange(warnings, {})); }

class BatterySubject final : public FitSubject {
  [[nodiscard]] std::string_view name() const override { return "battery"; }
  [[nodiscard]] std::string default_stem() const override { return "cell"; }

  void declare(Arguments& arguments) override {
    const auto column = [&](const std::string& name, fit::ColumnChoice& choice,
                            const std::string& units, const std::string& remark = "") {
      arguments.optional("--" + name, choice.heading, "COLUMN", "The column of " + name + remark);
      arguments.optional("--" + name + "-unit", choice.unit, "UNIT", units);
    };
    column("time", columns_.time, "s, ms, min or h");
    column("current", columns_.current, "A or mA");
    column("voltage", columns_.voltage, "V or mV");
    column("temperature", columns_.temperature, "degC, degF or K", ", or none");
    arguments.optional("--sheet", columns_.sheet, "NAME", "The sheet of an xlsx log");
    arguments.optional("--discharge", sign_, "SIGN", "Its current is positive, or negative");
    arguments.optional("--ambient", ambients_, "DEGC",
                       "Once, or once for each log; else from rests");
  }

  std::string execute(const Simulator& simulator, const FitRequest& request) override {
    fit::VoltageRange range;
    std::string readings;
    const std::vector<Discharge> discharges = read_discharges(request, range, readings);

    const fit::CellFit cell = fit::fit_cell(discharges, range);
    const std::string keys = fit::fragment_keys(cell);
    std::vector<Replay> replays;
    replays.reserve(discharges.size());
    for (std::size_t index = 0; index < discharges.size(); ++index) {
      replays.push_back(
          fit::replay_on_bench(simulator, keys, discharges[index], cell.start_percent[index]));
    }
    fit::judge_cell(replays, range);

    const std::string fragment = fit::fragment_heading(replays, request.credit) + keys;
    remove_abandoned(request.record);
    fit::write_fit_log(request.record, request.fragment.stem().string(), fragment, cell, replays);
    write_atomically(request.fragment, fragment);
    return fmt::format("{}\n{}\n{}", readings, fit::estimate_table(cell),
                       fit::error_table(replays));
  }

  [[nodiscard]] fit::DischargeSign sign() const {
    if (sign_.empty()) return fit::DischargeSign::Detect;
    if (equal_ignoring_case(sign_, "positive")) return fit::DischargeSign::Positive;
    if (equal_ignoring_case(sign_, "negative")) return fit::DischargeSign::Negative;
    throw InputError("--discharge must be positive or negative, not " + in_quotes(sign_));
  }

  [[nodiscard]] double ambient_c(std::size_t file, std::size_t files) const {
    if (ambients_.empty()) return unset;
    if (ambients_.size() != 1 && ambients_.size() != files) {
      throw InputError("give --ambient once, or once for each log");
    }
    const std::string& text = ambients_[ambients_.size() == 1 ? 0 : file];
    const auto number = parse_number(text);
    if (number && number->value >= -80 && number->value <= 150) return number->value;
    throw InputError("--ambient must be from -80 to 150 degC, not " + in_quotes(text));
  }

  std::vector<Discharge> read_discharges(const FitRequest& request, fit::VoltageRange& range,
                                         std::string& readings) {
    columns_.sign = sign();
    Warnings warnings;
    std::vector<Discharge> all;
    for (std::size_t index = 0; index < request.logs.size(); ++index) {
      const std::string& file = request.logs[index];
      const fit::CyclerLog log = fit::read_cycler_log(read_file(file), file, columns_, warnings);
      flush(warnings);
      std::vector<Discharge> found =
          fit::find_discharges(log, ambient_c(index, request.logs.size()), warnings);
      found.back().is_held_out = request.holds_out && found.size() > 1;
      range.include(log.samples);
      readings += fmt::format("{}\n  {}\n", printable(file), printable(log.reading));
      std::ranges::move(found, std::back_inserter(all));
    }
    fit::mark_part_full(all);
    flush(warnings);
    if (all.size() > most_discharges) {
      throw InputError(fmt::format("the logs hold {} discharges; a fit takes at most {}",
                                   all.size(), most_discharges));
    }
    const auto held_out = std::ranges::count_if(all, &Discharge::is_held_out);
    if (request.holds_out && (held_out == 0 || held_out == std::ssize(all))) {
      throw InputError("--hold-out needs a log with two or more discharges from full");
    }
    for (const Discharge& each : all) {
      if (each.follows_charge) continue;
      readings += fmt::format(
          "{}: no charge comes first, {}\n", fit::file_label(each),
          each.starts_part_full
              ? fmt::format("and {:.3f} V is not full, so its start is fitted", each.start_v())
              : "so the cell is taken to start full");
    }
    return all;
  }

  fit::LogColumns columns_;
  std::string sign_;
  std::vector<std::string> ambients_;
};

}  // namespace

std::unique_ptr<FitSubject> battery_subject() { return std::make_unique<BatterySubject>(); }

}  // namespace simrun
