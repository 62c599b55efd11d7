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

namespace simrun {
namespace {

using fit::Discharge;
using fit::Replay;

constexpr std::size_t most_discharges = 100;

void flush(Warnings& warnings) { print_warnings(std::exchange(warnings, {})); }

class BatterySubject final : public FitSubject {
  [[nodiscard]] std::string_view name() const override { return "battery"; }
  [[nodiscard]] std::string default_stem() const override { return "cell"; }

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

  static std::vector<Discharge> read_discharges(const FitRequest& request, fit::VoltageRange& range,
                                                std::string& readings) {
    const auto ambients_c =
        value_for_each_log("--ambient", request.ambients, request.logs.size(), -80, 150, "degC");
    Warnings warnings;
    std::vector<Discharge> all;
    for (std::size_t index = 0; index < request.logs.size(); ++index) {
      const std::string& file = request.logs[index];
      const fit::CyclerLog log =
          fit::read_cycler_log(read_file(file), file, request.columns, warnings);
      flush(warnings);
      std::vector<Discharge> found = fit::find_discharges(log, ambients_c[index], warnings);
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
};

}  // namespace

std::unique_ptr<FitSubject> battery_subject() { return std::make_unique<BatterySubject>(); }

}  // namespace simrun
