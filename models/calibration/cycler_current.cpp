#include "models/calibration/cycler_current.hpp"

#include <algorithm>
#include <cmath>

#include "engine/core/error.hpp"

namespace simrun::fit {
namespace {

constexpr ColumnRole state_role{
    .key = "state", .words = "state, status, md, mode, type, name, command, step*, zustand"};

constexpr ColumnRole counter_role{
    .key = "capacity",
    .dimension = Dimension::charge,
    .words = "capa*, cap, ah, kapazität",
    .excluded = "dq, delta, spec*, nominal, rated, design, density, retention, capacitance",
    .is_named_freely = true};

/// 1 for a state that discharges, -1 for one that charges, and 0 for any other.
int direction_of(std::string_view state) {
  const std::string word = comparable(state);
  const auto has = [&](std::string_view part) { return word.find(part) != std::string::npos; };
  if (word == "d" || word == "ela" || has("dch") || has("disch") || has("dsch") || has("dsg") ||
      has("entlad")) {
    return 1;
  }
  const bool charges = word == "c" || word == "cha" || word == "lad" || has("chg") ||
                       has("charg") || has("chrg") || has("laden");
  return charges ? -1 : 0;
}

/// The comparison with one counter. Counters start again at steps or cycles, count up or down, or
/// stand still in a discharge, so only the moves in their usual direction within a discharge count.
std::optional<ChargeCheck> compare_with(std::span<const double> counter,
                                        std::span<const Sample> samples) {
  const double resting_a = 0.004 * std::ranges::max(samples, {}, &Sample::current_a).current_a;
  std::vector<std::size_t> ends;
  std::ptrdiff_t trend = 0;
  for (std::size_t at = 1; at < samples.size(); ++at) {
    const double move = counter[at] - counter[at - 1];
    if (std::min(samples[at - 1].current_a, samples[at].current_a) <= resting_a || !is_set(move)) {
      continue;
    }
    ends.push_back(at);
    trend += (move > 0 ? 1 : 0) - (move < 0 ? 1 : 0);
  }
  constexpr std::ptrdiff_t least_moves = 5;
  if (std::abs(trend) < least_moves) return std::nullopt;
  ChargeCheck check;
  for (const std::size_t at : ends) {
    const double move = (counter[at] - counter[at - 1]) * (trend > 0 ? 1 : -1);
    if (move < 0) continue;
    check.counted_ah += move;
    check.integrated_ah += samples[at].drawn_ah - samples[at - 1].drawn_ah;
  }
  return check.integrated_ah > 0 ? std::optional(check) : std::nullopt;
}

}  // namespace

std::optional<std::size_t> sign_by_state(const Table& table, std::span<double> current_a) {
  for (const ColumnMatch& match : match_columns(table, state_role)) {
    std::vector<int> directions(current_a.size());
    double discharging_a = 0;
    double charging_a = 0;
    for (std::size_t row = 0; row < current_a.size(); ++row) {
      const std::string_view state = table.text(row, match.column);
      const bool is_as_above = row > 0 && state == table.text(row - 1, match.column);
      directions[row] = is_as_above ? directions[row - 1] : direction_of(state);
      if (directions[row] == 0 || !is_set(current_a[row])) continue;
      (directions[row] > 0 ? discharging_a : charging_a) += current_a[row];
    }
    if (!(discharging_a * charging_a > 0)) continue;
    // A row of another state, such as the one that ends a step, goes with the rows before it.
    int direction = 1;
    for (std::size_t row = 0; row < current_a.size(); ++row) {
      if (directions[row] != 0) direction = directions[row];
      current_a[row] = direction > 0 ? std::abs(current_a[row]) : 0 - std::abs(current_a[row]);
    }
    return match.column;
  }
  return std::nullopt;
}

// Voltage falls when a discharge begins and while it lasts, and rises with a charge.
bool positive_discharges(std::span<const Sample> samples) {
  double rise = 0;
  for (std::size_t at = 1; at < samples.size(); ++at) {
    rise += samples[at].current_a * (samples[at].voltage_v - samples[at - 1].voltage_v);
  }
  return rise <= 0;
}

bool charges_and_discharges_alike(std::span<const Sample> samples) {
  const auto [lowest, highest] = std::ranges::minmax(samples, {}, &Sample::voltage_v);
  // A cold cell's voltage also rises as its load warms it, but by far less than this.
  const double swing_v = 0.25 * (highest.voltage_v - lowest.voltage_v);
  constexpr double least_steady_s = 300;
  for (const double sign : {1.0, -1.0}) {
    bool rises = false;
    bool falls = false;
    const Sample* start = samples.data();
    for (const Sample& sample : samples) {
      if (std::abs(sample.current_a - start->current_a) > 0.02 * std::abs(start->current_a)) {
        start = &sample;
      }
      // The noise of a resting channel is no current.
      const double moved_ah = sign * (sample.drawn_ah - start->drawn_ah);
      const bool is_load = moved_ah > 0.001 * std::abs(samples.back().drawn_ah);
      if (!is_load || sample.time_s - start->time_s < least_steady_s) continue;
      rises |= sample.voltage_v - start->voltage_v > swing_v;
      falls |= start->voltage_v - sample.voltage_v > swing_v;
    }
    const auto opposes = [&](const Sample& sample) {
      return sign * sample.current_a < 0 &&
             std::abs(sample.current_a) * (samples.back().time_s - samples.front().time_s) >
                 0.05 * 3600 * std::abs(samples.back().drawn_ah);
    };
    if (rises && falls && std::ranges::none_of(samples, opposes)) return true;
  }
  return false;
}

std::optional<ChargeCheck> check_charge(const Table& table, std::span<const Sample> samples,
                                        std::span<const std::size_t> rows) {
  const auto misfit = [](const ChargeCheck& check) {
    return std::max(check.ratio(), 1 / check.ratio());
  };
  std::optional<ChargeCheck> best;
  for (const ColumnMatch& match : match_columns(table, counter_role)) {
    const std::string_view written = table.unit_text(match.column);
    const auto unit = find_unit(Dimension::charge, written);
    if (!unit && !written.empty()) continue;  // It is per gram, or a percentage.
    std::vector<double> counter;
    try {
      counter = table.quantities(match.column, Gaps::as_nan);
    } catch (const InputError&) {
      continue;  // The fit does not need this column, so a bad cell in it is no fault.
    }
    keep_rows(counter, rows);
    auto check = compare_with(counter, samples);
    if (!check) continue;
    check->column = match.column;
    if (unit) {
      check->counted_ah = unit->to_base(check->counted_ah);
    } else if (check->ratio() > 300 && check->ratio() < 2000) {
      check->counted_ah /= 1000;  // It counts mAh.
    }
    if (!best || misfit(*check) < misfit(*best)) best = check;
  }
  return best;
}

}  // namespace simrun::fit
