#include "cli/console/fit_text.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/console/console.hpp"

namespace simrun::fit {
namespace {

constexpr std::size_t values_per_line = 10;
constexpr std::string_view factor_format = "{:.4g}";

std::string as_comment(std::string_view lines) {
  std::string comment;
  for (const char c : lines) {
    if (comment.empty() || comment.back() == '\n') comment += c == '\n' ? "#" : "# ";
    comment += c;
  }
  return comment;
}

std::string curve(std::string_view key, const CellParams::Curve& values, std::size_t count,
                  std::string_view format) {
  std::string text = fmt::format("{} = [", key);
  for (std::size_t point = 0; point < count; ++point) {
    text += point % values_per_line == 0 ? "\n  " : " ";
    text += fmt::format(fmt::runtime(format), values[point]) + ',';
  }
  return text + "\n]\n";
}

/// The estimates that lie directly in `table`, as its keys.
std::string keys_of(const CellFit& fit, std::string_view table) {
  std::string text;
  for (const Estimate& estimate : fit.estimates) {
    const std::size_t dot = estimate.key.rfind('.');
    if (estimate.key.substr(0, dot) != table) continue;
    const std::string line =
        fmt::format("{} = {:.5g}", estimate.key.substr(dot + 1), estimate.value);
    text += fmt::format("{:<34} # {}\n", line, verdict(estimate));
  }
  return text;
}

}  // namespace

std::string one_line(std::string_view text) {
  std::string line(text);
  const bool is_text = is_utf8(text);
  const auto is_unfit = [&](unsigned char c) { return c < ' ' || (c > '~' && !is_text); };
  std::ranges::replace_if(line, is_unfit, '?');
  return printable(line);
}

std::string figure(double value, int decimals) {
  return is_set(value) ? fmt::format("{:.{}f}", value, decimals) : "-";
}

std::string heading_comment(std::string_view title, std::string_view errors,
                            std::string_view credit) {
  return as_comment(
      fmt::format("{}\n\n{}{}", title, errors,
                  credit.empty() ? "" : fmt::format("\nData: {}\n", one_line(credit))));
}

std::string file_label(const Discharge& discharge) { return one_line(discharge.file); }

std::string verdict(const Estimate& estimate) {
  if (!estimate.why_held.empty()) {
    return fmt::format("not determined, so held at its prior: {}", estimate.why_held);
  }
  if (!estimate.has_converged) return "not converged: only where the solver stopped";
  if (estimate.is_stand_in) return "a stand-in, not a measured time: far longer than any discharge";
  if (!estimate.is_weak) return fmt::format("fitted, within x{:.2f}", estimate.error_factor);
  return fmt::format("weakly determined, within x{:.2f}; leans on its prior of {:.4g}",
                     estimate.error_factor, estimate.prior);
}

std::string fragment_keys(const CellFit& fit) {
  const CellParams& cell = fit.model.cell;
  std::string text = fmt::format(
      "fragment = true\n\n[battery]\nmodel = \"circuit\"\n\n"
      "# 100 % is where the discharges began; 0 % is the lowest voltage at rest. A load gets "
      "less.\n"
      "# \"Within x1.2\" is a standard error. Logs do not show the limits on current, so set\n"
      "# max_discharge_a and max_charge_a from the data sheet.\n"
      "[cell]\ncapacity_ah = {:.5g}\n{:<34} # the lowest in the logs\n{:<34} # the highest\n",
      cell.capacity_ah, fmt::format("min_voltage_v = {}", cell.min_voltage_v),
      fmt::format("max_voltage_v = {}", cell.max_voltage_v));
  text += keys_of(fit, "cell");
  text += fmt::format(
      "\n# What the logs covered. Beyond that the cell is extrapolated.\n"
      "fitted_min_temp_c = {}\nfitted_max_temp_c = {}\n"
      "fitted_discharge_c_rate = {}\nfitted_charge_c_rate = {}\n",
      cell.fitted_min_temp_c, cell.fitted_max_temp_c, cell.fitted_discharge_c_rate,
      cell.fitted_charge_c_rate);
  text += "\n# Fitted to the voltage on discharge, and kept smooth.\n";
  text += curve("soc_percent", cell.soc_percent, cell.soc_points, "{}");
  text += curve("ocv_v", cell.ocv_v, cell.ocv_points, "{:.4f}");
  text += curve("resistance_factor", cell.resistance_factor, cell.factor_points, factor_format);
  text += curve("diffusion_factor", cell.diffusion_factor, cell.diffusion_points, factor_format);
  for (std::size_t pair = 0; pair < cell.rc_pairs; ++pair) {
    const RcPair& rc = cell.rc[pair];
    text += "\n[[cell.rc]]\n" + keys_of(fit, fmt::format("cell.rc[{}]", pair));
    text += curve("resistance_factor", rc.resistance_factor, rc.factor_points, factor_format);
  }
  return text + "\n# Of one cell on its test bench; a pack cools more slowly.\n[thermal]\n" +
         keys_of(fit, "thermal");
}

std::string fragment_heading(std::span<const Replay> replays, std::string_view credit) {
  return heading_comment("One cell, from `simrun fit battery`. Its errors in bench mode:",
                         error_table(replays), credit);
}

std::string error_table(std::span<const Replay> replays) {
  constexpr std::string_view layout = "  {:<12}{:>7}{:>7}{:>19}{:>8}{:>9}{:>7}{:>9}{:>9}{:>7}\n";
  std::string text = fmt::format(layout, "discharge", "from %", "Ah", "ambient degC", "RMS mV",
                                 "by rows", "worst", "RMS K", "by rows", "worst");
  for (const Replay* last = nullptr; const Replay& replay : replays) {
    const Discharge& discharge = *replay.discharge;
    if (last == nullptr || last->discharge->file != discharge.file ||
        last->discharge->number >= discharge.number) {
      text += file_label(discharge) + '\n';
    }
    last = &replay;
    const auto& [rms_v, row_rms_v, worst_v] = replay.voltage_v;
    const auto& [rms_k, row_rms_k, worst_k] = replay.temp_k;
    text += fmt::format(
        layout,
        fmt::format("{} {}", discharge.number, discharge.is_held_out ? "held out" : "fitted"),
        figure(replay.start_percent, 1), fmt::format("{:#.4g}", discharge.depth_ah()),
        fmt::format("{:.1f} ({})", discharge.ambient_c, discharge.ambient_source),
        figure(1000 * rms_v, 1), figure(1000 * row_rms_v, 1), figure(1000 * worst_v, 0),
        figure(rms_k, 2), figure(row_rms_k, 2), figure(worst_k, 2));
  }
  return text;
}

std::string estimate_table(const CellFit& fit) {
  constexpr std::string_view layout = "{:<31}{:<11.5g}{}\n";
  std::string text = fmt::format(layout, "cell.capacity_ah", fit.model.cell.capacity_ah,
                                 "extrapolated to the lowest voltage at rest; a load gets less");
  for (const Estimate& estimate : fit.estimates) {
    text += fmt::format(layout, estimate.key, estimate.value, verdict(estimate));
  }
  return text;
}

}  // namespace simrun::fit
