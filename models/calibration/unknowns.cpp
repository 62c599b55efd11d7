#include "models/calibration/unknowns.hpp"

#include <algorithm>
#include <cmath>

namespace simrun::fit {
namespace {

// The points lie closer together at both ends, where the curves of all chemistries bend.
constexpr auto curve_percent =
    std::to_array<double>({0,  1,  2,  3.5, 5,  7.5, 10, 12.5, 15, 20, 25, 30, 35, 40,
                           45, 50, 55, 60,  65, 70,  75, 80,   85, 90, 94, 97, 99, 100});
constexpr auto factor_percent = std::to_array<double>({0, 5, 10, 20, 35, 50, 65, 80, 100});
constexpr std::size_t unit_factor = 5;  // the factor is 1 at 50 %, so it has no unknown there

constexpr double activation_spread = 0.25;
constexpr double spare_share = 0.01;  // of the capacity: what the deepest discharge left behind
constexpr double empty_spread = 0.02;
constexpr double slope_change_spread = 1;
constexpr double factor_change_spread = 0.3;

using enum Scalar::Needs;
#define SIMRUN_SCALAR(path) #path, [](CellModel & model) -> double& { return model.path; }
constexpr auto scalar_list = std::to_array<Scalar>({
    {SIMRUN_SCALAR(cell.resistance_ohm), 1, Voltage},
    {SIMRUN_SCALAR(cell.activation_k), activation_spread, TwoAmbients},
    {SIMRUN_SCALAR(cell.rc[0].resistance_ohm), 1, Voltage},
    {SIMRUN_SCALAR(cell.rc[0].time_constant_s), 1, Voltage},
    {SIMRUN_SCALAR(cell.rc[0].activation_k), activation_spread, TwoAmbients},
    {SIMRUN_SCALAR(cell.rc[1].resistance_ohm), 1, Voltage},
    {SIMRUN_SCALAR(cell.rc[1].time_constant_s), 1, Voltage},
    {SIMRUN_SCALAR(cell.rc[1].activation_k), activation_spread, TwoAmbients},
    {SIMRUN_SCALAR(cell.diffusion_percent_per_a), 2, Voltage},
    {SIMRUN_SCALAR(cell.diffusion_time_s), 1.5, Voltage},
    {SIMRUN_SCALAR(cell.diffusion_activation_k), activation_spread, TwoAmbients},
    {SIMRUN_SCALAR(cell.heat_capacity_j_k), 1, Temperature},
    {"thermal.battery_cooling_per_s",
     [](CellModel& model) -> double& { return model.cooling_per_s; }, 1, Temperature},
});
#undef SIMRUN_SCALAR

constexpr std::size_t spare_at = scalar_list.size();
constexpr std::size_t empty_at = spare_at + 1;
constexpr std::size_t slopes_at = empty_at + 1;
constexpr std::size_t factors_at = slopes_at + curve_percent.size() - 1;
constexpr std::size_t unknown_count = factors_at + factor_percent.size() - 1;

/// Bounded, so that a wild trial step stays finite.
double multiple(double unknown) { return math::exp(std::clamp(unknown, -12.0, 12.0)); }

double log_factor(std::span<const double> unknowns, std::size_t point) {
  if (point == unit_factor) return 0;
  return unknowns[factors_at + point - (point > unit_factor ? 1 : 0)];
}

double factor_at(std::span<const double> unknowns, double percent) {
  std::size_t above = 1;
  while (factor_percent[above] < percent) ++above;
  const double low = factor_percent[above - 1];
  return multiple(std::lerp(log_factor(unknowns, above - 1), log_factor(unknowns, above),
                            (percent - low) / (factor_percent[above] - low)));
}

/// The slowest of the deep discharges, whose voltage is nearest to the open-circuit curve.
const Discharge& gentlest(std::span<const Discharge> discharges, double deepest_ah) {
  return *std::ranges::max_element(discharges, {}, [&](const Discharge& discharge) {
    return discharge.depth_ah() > 0.95 * deepest_ah ? discharge.samples.back().time_s : 0;
  });
}

/// Estimates the resistance from the steps in current. Without any steps, it assumes a typical
/// cell, which loses 4 % of its voltage at 1C.
double series_ohm(std::span<const Discharge> discharges, double capacity_ah, double full_v) {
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
  return drop > 0 ? drop / squares : 0.04 * full_v / capacity_ah;
}

void sketch_curve(CellParams& cell, const Discharge& discharge, const VoltageRange& range) {
  cell.ocv_points = cell.soc_points = cell.factor_points = curve_percent.size();
  std::ranges::copy(curve_percent, cell.soc_percent.begin());
  cell.ocv_v[0] = range.low_v;
  const double depth_ah = discharge.depth_ah();
  for (std::size_t point = 1; point < curve_percent.size(); ++point) {
    const double drawn_ah = depth_ah * (1 - curve_percent[point] / 100);
    const Sample& sample = *std::ranges::find_if(
        discharge.samples, [&](const Sample& each) { return each.drawn_ah >= drawn_ah; });
    const double least_rise_v =
        3e-4 * range.span_v() * (curve_percent[point] - curve_percent[point - 1]);
    cell.ocv_v[point] = std::max(sample.voltage_v + sample.current_a * cell.resistance_ohm,
                                 cell.ocv_v[point - 1] + least_rise_v);
  }
}

}  // namespace

std::span<const Scalar> scalars() { return scalar_list; }

Unknowns::Unknowns(std::span<const Discharge> discharges) {
  VoltageRange range;
  for (const Discharge& discharge : discharges) {
    range.include(discharge.samples);
    deepest_ah_ = std::max(deepest_ah_, discharge.depth_ah());
  }
  CellParams& cell = prior_.cell;
  cell.resistance_ohm = series_ohm(discharges, deepest_ah_, range.high_v);
  cell.activation_k = 2500;  // 21 kJ/mol
  cell.rc_pairs = 2;
  cell.rc = {RcPair{cell.resistance_ohm / 3, 20, cell.activation_k},
             RcPair{cell.resistance_ohm / 3, 300, cell.activation_k}};
  cell.diffusion_percent_per_a = 3 / deepest_ah_;
  cell.diffusion_time_s = 600;
  cell.diffusion_activation_k = 3500;
  cell.heat_capacity_j_k = 4 * deepest_ah_ * range.high_v;  // about 1 J/(g K) at 220 Wh/kg
  prior_.cooling_per_s = 0.002;
  sketch_curve(cell, gentlest(discharges, deepest_ah_), range);
}

std::size_t Unknowns::count() { return unknown_count; }

std::vector<double> Unknowns::slow_diffusion() {
  std::vector<double> unknowns(unknown_count);
  for (std::size_t index = 0; index < scalar_list.size(); ++index) {
    if (scalar_list[index].key == "cell.diffusion_percent_per_a") unknowns[index] = 3.5;
    if (scalar_list[index].key == "cell.diffusion_time_s") unknowns[index] = 5;
  }
  unknowns[spare_at] = 1.5;
  return unknowns;
}

CellModel Unknowns::model(std::span<const double> unknowns) const {
  CellModel model = prior_;
  for (std::size_t index = 0; index < scalar_list.size(); ++index) {
    double& value = scalar_list[index].in(model);
    value *= multiple(unknowns[index]);
    if (scalar_list[index].needs == TwoAmbients) value = std::min(value, 20'000.0);
  }
  CellParams& cell = model.cell;
  cell.capacity_ah = deepest_ah_ * (1 + spare_share * multiple(unknowns[spare_at]));
  cell.ocv_v[0] *= multiple(empty_spread * unknowns[empty_at]);
  for (std::size_t point = 0; point < curve_percent.size(); ++point) {
    cell.resistance_factor[point] = factor_at(unknowns, curve_percent[point]);
    if (point == 0) continue;
    const double rise_v = prior_.cell.ocv_v[point] - prior_.cell.ocv_v[point - 1];
    cell.ocv_v[point] = cell.ocv_v[point - 1] + rise_v * multiple(unknowns[slopes_at + point - 1]);
  }
  return model;
}

void Unknowns::add_penalties(std::span<const double> unknowns, std::vector<double>& residuals) {
  for (std::size_t index = 0; index < scalar_list.size(); ++index) {
    residuals.push_back(unknowns[index] / scalar_list[index].spread);
  }
  residuals.push_back(unknowns[spare_at]);
  residuals.push_back(unknowns[empty_at]);
  for (std::size_t index = slopes_at + 1; index < factors_at; ++index) {
    residuals.push_back((unknowns[index] - unknowns[index - 1]) / slope_change_spread);
  }
  for (std::size_t point = 1; point < factor_percent.size(); ++point) {
    const double change = log_factor(unknowns, point) - log_factor(unknowns, point - 1);
    residuals.push_back(change / factor_change_spread);
  }
}

}  // namespace simrun::fit
