#include "models/calibration/trace.hpp"

#include <algorithm>
#include <cmath>

namespace simrun::fit {
namespace {

// The rest after a discharge separates diffusion from resistance and shows the cooling. It gets
// little weight, because the fit is judged under load.
constexpr double recovery_weight = 0.03;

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

}  // namespace

Trace::Trace(const Discharge& discharge)
    : ambient_c(discharge.ambient_c), has_temperature(discharge.has_temperature()) {
  VoltageRange range;
  range.include(discharge.samples);
  const double least_v = range.span_v() / 150;
  const double least_a = std::ranges::max(discharge.samples, {}, &Sample::current_a).current_a / 30;

  // Weights go half by time and half by row. Rows are dense at current steps and at the knee of the
  // curve, which are too brief to count by time alone.
  const auto add = [&](std::span<const Sample> part, double weight) {
    const std::vector<Sample> kept = thinned(part, least_a, least_v);
    samples.insert(samples.end(), kept.begin(), kept.end());
    for (const double share : time_shares(kept)) {
      weights.push_back(weight * (share + 1 / static_cast<double>(kept.size())) / 2);
    }
  };
  add(discharge.samples, 1);

  if (is_set(discharge.rest_voltage_v)) {
    samples.insert(samples.begin(), {0, 0, discharge.rest_voltage_v, samples.front().temp_c});
    weights.insert(weights.begin(), weights.front());
  }
  std::vector<Sample> recovery = discharge.recovery;
  if (recovery.empty() || recovery.back().time_s == recovery.front().time_s) return;
  // A cycler logs the moment at which it ends a discharge.
  Sample stop = samples.back();
  stop.current_a = 0;
  samples.push_back(stop);
  weights.push_back(0);
  for (Sample& sample : recovery) sample.drawn_ah = stop.drawn_ah;
  add(recovery, recovery_weight);
}

}  // namespace simrun::fit
