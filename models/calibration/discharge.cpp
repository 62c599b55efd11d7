#include "models/calibration/discharge.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "engine/core/error.hpp"
#include "models/physics/cell_params.hpp"

namespace simrun::fit {
namespace {

using Samples = std::span<const Sample>;

constexpr double resting_share = 0.004;  // of the highest current
constexpr double pulse_share = 0.05;     // of the log's swing in charge; more is a recharge
constexpr double full_share = 0.02;      // of the range in voltage; how near a charger must get
constexpr double settled_s = 1800;
constexpr double longest_recovery_s = 7200;
constexpr std::size_t least_samples = 10;
constexpr double least_duration_s = 10;
constexpr double most_ah = 1000;
constexpr double least_ambient_gap_k = 5;

/// The rows from `first` up to `end`.
struct Stretch {
  std::size_t first;
  std::size_t end;
  bool follows_charge = false;
};

class Splitter {
 public:
  explicit Splitter(Samples samples) : samples_(samples) {
    for (const Sample& sample : samples) {
      resting_a_ = std::max(resting_a_, resting_share * std::abs(sample.current_a));
    }
    const auto [fullest, emptiest] = std::ranges::minmax(samples, {}, &Sample::drawn_ah);
    pulse_ah_ = pulse_share * (emptiest.drawn_ah - fullest.drawn_ah);
    VoltageRange range;
    range.include(samples);
    full_v_ = range.high_v - full_share * range.span_v();
  }

  /// Only a full charge ends a discharge. During a partial one, the drawn charge goes on being
  /// counted.
  [[nodiscard]] std::vector<Stretch> discharges() const {
    std::vector<Stretch> found;
    bool has_reached_full = false;
    for (std::size_t row = 0; row < samples_.size(); ++row) {
      const Sample& sample = samples_[row];
      has_reached_full |= sample.current_a < -resting_a_ && sample.voltage_v >= full_v_;
      if (sample.current_a <= resting_a_) continue;
      if (found.empty() ||
          (has_reached_full && samples_[found.back().end].drawn_ah - sample.drawn_ah > pulse_ah_)) {
        found.push_back({row, row, has_reached_full});
      }
      found.back().end = row + 1;
      has_reached_full = false;
    }
    return found;
  }

  [[nodiscard]] Samples rest_until(std::size_t end) const {
    std::size_t first = end;
    while (first > 0 && rests(first - 1)) --first;
    return samples_.subspan(first, end - first);
  }

  [[nodiscard]] Samples rest_from(std::size_t first) const {
    std::size_t end = first;
    while (end < samples_.size() && rests(end)) ++end;
    return samples_.subspan(first, end - first);
  }

  [[nodiscard]] Samples first_settled_rest() const {
    for (std::size_t row = 0; row < samples_.size(); ++row) {
      const Samples rest = rest_from(row);
      if (is_settled(rest)) return rest;
      row += rest.size();
    }
    return {};
  }

  static bool is_settled(Samples rest) {
    return !rest.empty() && rest.back().time_s - rest.front().time_s >= settled_s;
  }

 private:
  [[nodiscard]] bool rests(std::size_t row) const {
    return std::abs(samples_[row].current_a) <= resting_a_;
  }

  Samples samples_;
  double resting_a_ = 0;
  double pulse_ah_ = 0;
  double full_v_ = 0;
};

double final_temp_c(Samples rest) {
  const Samples tail = rest.last(rest.size() / 10 + 1);
  double sum = 0;
  for (const Sample& sample : tail) sum += sample.temp_c;
  return std::round(100 * sum / static_cast<double>(tail.size())) / 100;
}

std::pair<double, std::string_view> choose_ambient(double given_c, Samples rest_before,
                                                   Samples settled_rest, const Sample& first) {
  if (is_set(given_c)) return {given_c, "given"};
  if (!is_set(first.temp_c)) return {reference_temp_c, "assumed"};
  if (Splitter::is_settled(rest_before)) return {final_temp_c(rest_before), "rest"};
  if (!settled_rest.empty()) return {final_temp_c(settled_rest), "rest"};
  return {first.temp_c, "first row"};
}

std::vector<Sample> counted_from(Sample origin, Samples samples) {
  std::vector<Sample> counted(samples.begin(), samples.end());
  for (Sample& sample : counted) {
    sample.time_s -= origin.time_s;
    sample.drawn_ah -= origin.drawn_ah;
  }
  return counted;
}

}  // namespace

double Discharge::depth_ah() const {
  return std::ranges::max(samples, {}, &Sample::drawn_ah).drawn_ah;
}

double Discharge::start_v() const {
  if (is_set(rest_voltage_v)) return rest_voltage_v;
  return samples.front().voltage_v + samples.front().current_a * step_resistance_ohm({this, 1});
}

void VoltageRange::include(Samples samples) {
  for (const Sample& sample : samples) {
    low_v = std::min(low_v, sample.voltage_v);
    high_v = std::max(high_v, sample.voltage_v);
  }
}

std::vector<Discharge> find_discharges(const CyclerLog& log, double ambient_c, Warnings& warnings) {
  const Splitter splitter(log.samples);
  const Samples settled_rest = splitter.first_settled_rest();
  std::vector<Discharge> discharges;
  for (const auto& [first, end, follows_charge] : splitter.discharges()) {
    const Sample& origin = log.samples[first];
    Discharge discharge{std::filesystem::path(log.name).filename(), discharges.size() + 1,
                        counted_from(origin, Samples(log.samples).subspan(first, end - first)),
                        counted_from(origin, splitter.rest_from(end))};
    const double duration_s = discharge.samples.back().time_s;
    const double lowest_v = std::ranges::min(discharge.samples, {}, &Sample::voltage_v).voltage_v;
    if (end - first < least_samples || duration_s < least_duration_s ||
        lowest_v > 0.99 * origin.voltage_v || discharge.depth_ah() < 1e-9) {
      warnings.push_back(
          fmt::format("{}: the discharge at {:.0f} s is left out: it is too short, or its voltage "
                      "does not fall",
                      log.name, origin.time_s));
      continue;
    }
    if (discharge.depth_ah() > most_ah) {
      throw InputError(
          fmt::format("{}: no cell gives {:.0f} Ah; see --current-unit and --time-unit", log.name,
                      discharge.depth_ah()));
    }
    std::erase_if(discharge.recovery, [&](const Sample& sample) {
      return sample.time_s > duration_s + longest_recovery_s;
    });
    const Samples rest = splitter.rest_until(first);
    if (!rest.empty()) discharge.rest_voltage_v = rest.back().voltage_v;
    std::tie(discharge.ambient_c, discharge.ambient_source) =
        choose_ambient(ambient_c, rest, settled_rest, log.samples.front());
    discharge.follows_charge = follows_charge;
    discharges.push_back(std::move(discharge));
  }
  if (discharges.empty()) {
    throw InputError(
        fmt::format("{} holds no discharge: at least {} rows and {} s in which voltage falls by 1 "
                    "%; read as {}",
                    log.name, least_samples, least_duration_s, log.reading));
  }
  if (discharges.front().ambient_source == "assumed") {
    warnings.push_back(
        fmt::format("{} has no temperature, so {} degC is assumed; give --ambient if that is wrong",
                    log.name, reference_temp_c));
  }
  return discharges;
}

int distinct_ambients(std::span<const Discharge> discharges) {
  std::vector<double> ambients_c(discharges.size());
  std::ranges::transform(discharges, ambients_c.begin(), &Discharge::ambient_c);
  std::ranges::sort(ambients_c);
  int count = 0;
  double last_c = -infinity;
  for (const double ambient_c : ambients_c) {
    if (ambient_c - last_c < least_ambient_gap_k) continue;
    last_c = ambient_c;
    ++count;
  }
  return count;
}

double step_resistance_ohm(std::span<const Discharge> discharges) {
  double drop = 0;
  double squares = 0;
  for (const Discharge& discharge : discharges) {
    const double peak_a = std::ranges::max(discharge.samples, {}, &Sample::current_a).current_a;
    Sample last{0, 0, discharge.rest_voltage_v};
    for (const Sample& sample : discharge.samples) {
      const double step_a = sample.current_a - last.current_a;
      if (is_set(last.voltage_v) && std::abs(step_a) > peak_a / 5) {
        drop += step_a * (last.voltage_v - sample.voltage_v);
        squares += step_a * step_a;
      }
      last = sample;
    }
  }
  return drop > 0 ? drop / squares : 0;
}

void mark_part_full(std::span<Discharge> discharges) {
  VoltageRange range;
  double highest_start_v = 0;
  double deepest_ah = 0;
  for (const Discharge& discharge : discharges) {
    range.include(discharge.samples);
    highest_start_v = std::max(highest_start_v, discharge.start_v());
    deepest_ah = std::max(deepest_ah, discharge.depth_ah());
  }
  for (Discharge& discharge : discharges) {
    // Without a rest the first voltage is lowered by the load, and only steps show by how much.
    const double under_load = step_resistance_ohm({&discharge, 1}) > 0 ? 0.12 : 0.2;
    const double allowed_v =
        (is_set(discharge.rest_voltage_v) ? 0.03 : under_load) * range.span_v();
    discharge.starts_part_full = !discharge.follows_charge &&
                                 discharge.start_v() < highest_start_v - allowed_v &&
                                 discharge.depth_ah() < 0.97 * deepest_ah;
  }
}

std::vector<double> time_shares(Samples samples) {
  const double duration_s = samples.back().time_s - samples.front().time_s;
  std::vector<double> shares(samples.size());
  for (std::size_t row = 1; row < samples.size(); ++row) {
    const double half = (samples[row].time_s - samples[row - 1].time_s) / duration_s / 2;
    shares[row - 1] += half;
    shares[row] += half;
  }
  return shares;
}

}  // namespace simrun::fit
