#include "models/calibration/trace.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace simrun::fit {
namespace {

// The rest after a discharge separates diffusion from resistance and shows the cooling. It gets
// little weight, because the fit is judged under load.
constexpr double recovery_weight = 0.03;

// The one row at rest before a discharge shows where on the curve it starts.
constexpr double start_weight = 0.007;

/// Keeps both sides of each change in current, and enough to follow the voltage.
std::vector<Sample> thinned(std::span<const Sample> samples, double least_a, double least_v) {
  const double longest_gap_s = (samples.back().time_s - samples.front().time_s) / 150;
  std::vector<Sample> kept{samples.front()};
  for (std::size_t row = 1; row + 1 < samples.size(); ++row) {
    const Sample& last = kept.back();
    const Sample& next = samples[row + 1];
    if (std::abs(samples[row].current_a - last.current_a) > least_a ||
        std::abs(next.current_a - last.current_a) > least_a ||
        std::abs(next.voltage_v - last.voltage_v) > least_v ||
        next.time_s - last.time_s > longest_gap_s) {
      kept.push_back(samples[row]);
    }
  }
  kept.push_back(samples.back());
  return kept;
}

struct Row {
  Sample sample;
  double weight;
};

std::vector<Row> weighted_rows(const Discharge& discharge) {
  VoltageRange range;
  range.include(discharge.samples);
  const double least_v = range.span_v() / 150;
  const double least_a =
      std::ranges::max(discharge.samples, {}, &Sample::current_a).current_a / 100;

  std::vector<Row> rows;
  if (is_set(discharge.rest_voltage_v)) {
    rows.push_back(
        {{0, 0, discharge.rest_voltage_v, discharge.samples.front().temp_c}, start_weight});
  }
  // Weights go half by time and half by row. Rows are dense at current steps and at the knee of the
  // curve, which are too brief to count by time alone.
  const auto add = [&](std::span<const Sample> part, double weight) {
    const std::vector<Sample> kept = thinned(part, least_a, least_v);
    const std::vector<double> shares = time_shares(kept);
    for (std::size_t row = 0; row < kept.size(); ++row) {
      rows.push_back(
          {kept[row], weight * (shares[row] + 1 / static_cast<double>(kept.size())) / 2});
    }
  };
  add(discharge.samples, 1);

  std::vector<Sample> recovery = discharge.recovery;
  if (recovery.empty() || recovery.back().time_s == recovery.front().time_s) return rows;
  // A cycler logs the moment at which it ends a discharge.
  Sample stop = rows.back().sample;
  stop.current_a = 0;
  rows.push_back({stop, 0});
  for (Sample& sample : recovery) sample.drawn_ah = stop.drawn_ah;
  add(recovery, recovery_weight);
  return rows;
}

/// Fills long gaps with rows of no weight, at which the model can renew its resistances.
std::vector<Row> without_gaps(std::span<const Row> rows, double longest_gap_s) {
  std::vector<Row> filled{rows.front()};
  for (const Row& next : rows.subspan(1)) {
    const Sample last = filled.back().sample;
    const double parts = std::min((next.sample.time_s - last.time_s) / longest_gap_s, 50.0);
    for (int part = 1; part < parts; ++part) {
      Sample between = last;
      for (const auto member : {&Sample::time_s, &Sample::current_a, &Sample::drawn_ah}) {
        between.*member = std::lerp(last.*member, next.sample.*member, part / std::ceil(parts));
      }
      filled.push_back({between, 0});
    }
    filled.push_back(next);
  }
  return filled;
}

}  // namespace

Trace::Trace(const Discharge& discharge, std::size_t wanted_spans)
    : ambient_c(discharge.ambient_c), has_temperature(discharge.has_temperature()) {
  const double longest_s = discharge.samples.back().time_s / 100;
  const std::vector<Row> rows = without_gaps(weighted_rows(discharge), longest_s);
  Sample last = rows.front().sample;
  Span span;
  for (const auto& [sample, weight] : rows) {
    const double step_s = sample.time_s - last.time_s;
    steps.push_back({step_s, sample.current_a});
    span.duration_s += step_s;
    span.weight += weight;
    span.charge_as += step_s * (last.current_a + sample.current_a) / 2;
    span.square_a2s += step_s *
                       (last.current_a * (last.current_a + sample.current_a) +
                        sample.current_a * sample.current_a) /
                       3;
    last = sample;
    if (span.weight * static_cast<double>(wanted_spans) < 1 && span.duration_s < longest_s / 2 &&
        steps.size() < rows.size()) {
      continue;
    }
    span.end_step = steps.size();
    span.last = sample;
    spans.push_back(span);
    // A row that was not measured hands the weight on to one that was.
    span = {.weight = weight > 0 ? 0 : std::exchange(spans.back().weight, 0)};
  }
}

}  // namespace simrun::fit
