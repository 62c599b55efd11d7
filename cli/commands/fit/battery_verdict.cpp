#include "cli/commands/fit/battery_verdict.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/console/console.hpp"
#include "cli/console/fit_text.hpp"
#include "engine/core/error.hpp"
#include "models/calibration/cell_fit.hpp"

namespace simrun::fit {
namespace {

// RMS errors, as shares of the logs' range in voltage.
constexpr double poor_share = 0.03;
constexpr double useless_share = 0.08;

// Of the highest voltage. Lithium cells are empty at about 0.6 to 0.75.
constexpr double empty_share = 0.85;

/// What else can make sound logs disagree.
std::string other_causes(std::span<const Replay> replays) {
  const bool assumes_ambient = std::ranges::any_of(
      replays, [](const Replay& replay) { return replay.discharge->ambient_source == "assumed"; });
  return assumes_ambient ? "the assumed ambient temperature is wrong (see --ambient)"
                         : "the logs differ in type of cell or in unit of current";
}

// A log with wrong columns or much noise cannot be followed even when it has the model to itself.
std::string cause_of_miss(const Replay& replay, std::span<const Replay> replays, double poor_v) {
  const double alone_v =
      replays.size() > 1 ? rms_v_fitted_alone(*replay.discharge) : replay.voltage_v.rms;
  if (!(alone_v <= poor_v)) {
    return ", and cannot follow it even by itself; check the log's columns, units and sign";
  }
  return fmt::format(
      ". By itself it fits to {:.0f} mV, so the log is sound: the model cannot follow it and the "
      "others at once. That is a limit of the model, unless {}",
      1000 * alone_v, other_causes(replays));
}

}  // namespace

void judge_cell(std::span<const Replay> replays, const VoltageRange& range) {
  const double poor_v = poor_share * range.span_v();
  for (const Replay& replay : replays) {
    const double rms_v = replay.voltage_v.rms;
    if (rms_v <= poor_v) continue;
    const std::string problem = fmt::format("{}: the model misses discharge {} by {:.0f} mV RMS{}",
                                            file_label(*replay.discharge), replay.discharge->number,
                                            1000 * rms_v, cause_of_miss(replay, replays, poor_v));
    if (rms_v <= useless_share * range.span_v() || replay.discharge->is_held_out) {
      print_warning(problem);
    } else {
      throw InputError(problem + ". Nothing was written");
    }
  }
  if (range.low_v > empty_share * range.high_v) {
    print_warning(
        fmt::format("the logs stop at {:.2f} V, which seems far from empty: capacity_ah, the "
                    "curve and min_voltage_v cover only what was measured",
                    range.low_v));
  }
}

}  // namespace simrun::fit
