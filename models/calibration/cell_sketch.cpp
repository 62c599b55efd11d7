#include "models/calibration/cell_sketch.hpp"

#include <algorithm>

namespace simrun::fit {
namespace {

// The points lie closer together at both ends, where the curves of all chemistries bend.
constexpr auto curve_percent =
    std::to_array<double>({0,  1,  2,  3.5, 5,  7.5, 10, 12.5, 15, 20, 25, 30, 35, 40,
                           45, 50, 55, 60,  65, 70,  75, 80,   85, 90, 94, 97, 99, 100});

double lowest_v(const Discharge& discharge) {
  return std::ranges::min(discharge.samples, {}, &Sample::voltage_v).voltage_v;
}

/// The slowest discharge that passes `drawn_ah` from full is nearest to the open-circuit curve.
/// One that nearly reaches `deepest_ah` is stretched to it.
Sample gentlest_sample(std::span<const Discharge> discharges, std::span<const double> missing_ah,
                       double drawn_ah, double deepest_ah) {
  Sample gentlest;
  double least_a = infinity;
  for (std::size_t index = 0; index < discharges.size(); ++index) {
    const std::vector<Sample>& samples = discharges[index].samples;
    const double depth_ah = discharges[index].depth_ah();
    const double reach = (missing_ah[index] + depth_ah) / deepest_ah;
    const double own_ah = drawn_ah * (reach > 0.95 ? reach : 1) - missing_ah[index];
    const double mean_a = depth_ah / samples.back().time_s;
    if (own_ah < 0 || own_ah > depth_ah || mean_a >= least_a) continue;
    least_a = mean_a;
    gentlest =
        *std::ranges::find_if(samples, [&](const Sample& each) { return each.drawn_ah >= own_ah; });
  }
  return gentlest;
}

}  // namespace

std::vector<double> guess_missing_ah(std::span<const Discharge> discharges) {
  const Discharge& full = *std::ranges::max_element(discharges, {}, [](const Discharge& each) {
    return each.starts_part_full ? 0 : each.depth_ah();
  });
  const double ohm = step_resistance_ohm({&full, 1});
  std::vector<double> missing_ah;
  for (const Discharge& discharge : discharges) {
    missing_ah.push_back(0);
    if (!discharge.starts_part_full) continue;
    const double start_v = discharge.start_v();
    for (const Sample& sample : full.samples) {
      if (sample.voltage_v + sample.current_a * ohm > start_v) missing_ah.back() = sample.drawn_ah;
    }
    // On a flat curve the voltage says little, but a discharge that ends no lower is no deeper.
    if (lowest_v(discharge) > 0.97 * lowest_v(full)) {
      missing_ah.back() = std::min(missing_ah.back(), full.depth_ah() - discharge.depth_ah());
    }
  }
  return missing_ah;
}

CellModel sketch_cell(std::span<const Discharge> discharges, std::span<const double> missing_ah,
                      double deepest_ah) {
  VoltageRange range;
  for (const Discharge& discharge : discharges) range.include(discharge.samples);
  CellModel model{.cooling_per_s = 0.002};
  CellParams& cell = model.cell;
  cell.capacity_ah = deepest_ah;
  // Without steps in current, assume a typical cell, which loses 4 % of its voltage at 1C.
  const double step_ohm = step_resistance_ohm(discharges);
  cell.resistance_ohm = step_ohm > 0 ? step_ohm : 0.04 * range.high_v / deepest_ah;
  // Two temperatures cannot tell a fixed share from a lower activation, so then there is none.
  const bool shows_share = distinct_ambients(discharges) >= 3;
  cell.fixed_resistance_share = shows_share ? 0.4 : 0;
  cell.activation_k = shows_share ? 4000 : 2500;  // 33 or 21 kJ/mol
  cell.rc_pairs = 2;
  cell.rc = {RcPair{cell.resistance_ohm / 3, 20, 2500}, RcPair{cell.resistance_ohm / 3, 300, 2500}};
  cell.diffusion_percent_per_a = 3 / deepest_ah;
  cell.diffusion_time_s = 600;
  cell.diffusion_activation_k = 3500;
  cell.max_diffusion_percent = 10;
  cell.heat_capacity_j_k = 4 * deepest_ah * range.high_v;  // about 1 J/(g K) at 220 Wh/kg

  cell.ocv_points = cell.soc_points = curve_percent.size();
  std::ranges::copy(curve_percent, cell.soc_percent.begin());
  cell.ocv_v[0] = range.low_v;
  for (std::size_t point = 1; point < curve_percent.size(); ++point) {
    const double drawn_ah = deepest_ah * (1 - curve_percent[point] / 100);
    const Sample sample = gentlest_sample(discharges, missing_ah, drawn_ah, deepest_ah);
    const double least_rise_v =
        3e-4 * range.span_v() * (curve_percent[point] - curve_percent[point - 1]);
    cell.ocv_v[point] = std::max(sample.voltage_v + sample.current_a * cell.resistance_ohm,
                                 cell.ocv_v[point - 1] + least_rise_v);
  }
  return model;
}

}  // namespace simrun::fit
