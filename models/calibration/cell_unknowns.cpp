#include "models/calibration/cell_unknowns.hpp"

#include <algorithm>
#include <cmath>

#include "models/calibration/cell_sketch.hpp"

namespace simrun::fit {
namespace {

// Where the curves of factors have unknowns. They are 1 at 50 %, and so have none there.
constexpr auto factor_percent = std::to_array<double>({0, 5, 10, 20, 35, 50, 65, 80, 100});
constexpr std::size_t unit_factor = 5;
constexpr std::size_t factors_per_curve = factor_percent.size() - 1;
constexpr std::size_t factor_curves = 4;  // Of the series resistance, each pair, and diffusion.

constexpr double activation_spread = 0.25;
constexpr double most_activation_k = 20'000;
constexpr double spare_share = 0.01;  // of the capacity: what the deepest discharge left behind
constexpr double empty_spread = 0.02;
constexpr double start_spread = 0.2;  // of the capacity
constexpr double slope_change_spread = 1;
constexpr double factor_change_spread = 0.5;

constexpr double least_warming_k = 0.3;

enum class Needs : std::uint8_t { Voltage, TwoAmbients, ThreeAmbients, Temperature };

/// One number of the model, apart from the curves.
struct Scalar {
  std::string_view key;
  double& (*in)(CellModel&);
  double spread;
  Needs needs;
  double most = infinity;
};

using enum Needs;
#define SIMRUN_SCALAR(path) #path, [](CellModel & model) -> double& { return model.path; }
constexpr auto scalars = std::to_array<Scalar>({
    {SIMRUN_SCALAR(cell.resistance_ohm), 1, Voltage},
    {SIMRUN_SCALAR(cell.activation_k), activation_spread, TwoAmbients, most_activation_k},
    {SIMRUN_SCALAR(cell.fixed_resistance_share), 1, ThreeAmbients, 0.9},
    {SIMRUN_SCALAR(cell.rc[0].resistance_ohm), 1, Voltage},
    {SIMRUN_SCALAR(cell.rc[0].time_constant_s), 1, Voltage},
    {SIMRUN_SCALAR(cell.rc[0].activation_k), activation_spread, TwoAmbients, most_activation_k},
    {SIMRUN_SCALAR(cell.rc[1].resistance_ohm), 1, Voltage},
    {SIMRUN_SCALAR(cell.rc[1].time_constant_s), 1, Voltage},
    {SIMRUN_SCALAR(cell.rc[1].activation_k), activation_spread, TwoAmbients, most_activation_k},
    {SIMRUN_SCALAR(cell.diffusion_percent_per_a), 2, Voltage},
    {SIMRUN_SCALAR(cell.diffusion_time_s), 1.5, Voltage},
    {SIMRUN_SCALAR(cell.diffusion_activation_k), activation_spread, TwoAmbients, most_activation_k},
    {SIMRUN_SCALAR(cell.max_diffusion_percent), 0.7, Voltage},
    {SIMRUN_SCALAR(cell.heat_capacity_j_k), 1, Temperature},
    {"thermal.battery_cooling_per_s",
     [](CellModel& model) -> double& { return model.cooling_per_s; }, 1, Temperature},
});
#undef SIMRUN_SCALAR

constexpr std::size_t spare_at = scalars.size();
constexpr std::size_t empty_at = spare_at + 1;
constexpr std::size_t factors_at = empty_at + 1;
constexpr std::size_t slopes_at = factors_at + factor_curves * factors_per_curve;

std::size_t starts_at(const CellParams& cell) { return slopes_at + cell.ocv_points - 1; }

double log_factor(std::span<const double> unknowns, std::size_t curve, std::size_t point) {
  if (point == unit_factor) return 0;
  return unknowns[factors_at + curve * factors_per_curve + point - (point > unit_factor ? 1 : 0)];
}

ChargeCurve factor_curve(std::span<const double> unknowns, std::size_t curve,
                         const CellParams& cell) {
  ChargeCurve factors{};
  std::size_t above = 1;
  for (std::size_t point = 0; point < cell.soc_points; ++point) {
    while (factor_percent[above] < cell.soc_percent[point]) ++above;
    const double low = factor_percent[above - 1];
    factors[point] = multiple(
        std::lerp(log_factor(unknowns, curve, above - 1), log_factor(unknowns, curve, above),
                  (cell.soc_percent[point] - low) / (factor_percent[above] - low)));
  }
  return factors;
}

std::string_view why_out_of_reach(Needs needs, std::span<const Discharge> discharges) {
  if (needs == TwoAmbients && distinct_ambients(discharges) < 2) {
    return "the logs are all at one ambient temperature";
  }
  if (needs == ThreeAmbients && distinct_ambients(discharges) < 3) {
    return "it takes logs at three ambient temperatures";
  }
  if (needs != Temperature || show_warming(discharges)) return {};
  return std::ranges::any_of(discharges, &Discharge::has_temperature)
             ? "the cell hardly warms in these logs"
             : "no log has the cell's temperature";
}

}  // namespace

bool show_warming(std::span<const Discharge> discharges) {
  return std::ranges::any_of(discharges, [](const Discharge& discharge) {
    const double peak_c = std::ranges::max(discharge.samples, {}, &Sample::temp_c).temp_c;
    return peak_c - discharge.samples.front().temp_c >= least_warming_k;
  });
}

CellUnknowns::CellUnknowns(std::span<const Discharge> discharges)
    : discharges_(discharges), guessed_missing_ah_(guess_missing_ah(discharges)) {
  for (const Discharge& discharge : discharges) depths_ah_.push_back(discharge.depth_ah());
  sketch_ = sketch_cell(discharges, guessed_missing_ah_, deepest_ah(guessed_missing_ah_));
  for (const auto& [key, in, spread, needs, most] : scalars) {
    priors_.push_back({key, in(sketch_), spread, why_out_of_reach(needs, discharges), most});
  }
}

std::size_t CellUnknowns::count() const {
  return starts_at(sketch_.cell) + std::ranges::count_if(discharges_, &Discharge::starts_part_full);
}

std::vector<std::vector<double>> CellUnknowns::other_starts() const {
  const auto start = [&](std::initializer_list<std::pair<std::string_view, double>> moves) {
    std::vector<double> unknowns(count());
    for (const auto& [key, unknown] : moves) {
      unknowns[std::ranges::find(scalars, key, &Scalar::key) - scalars.begin()] = unknown;
    }
    return unknowns;
  };
  return {// Depletion takes days rather than minutes.
          start({{"cell.diffusion_percent_per_a", 3.5},
                 {"cell.diffusion_time_s", 5},
                 {"cell.max_diffusion_percent", 1}}),
          // It takes an hour, and both pairs are quick.
          start({{"cell.diffusion_percent_per_a", 2},
                 {"cell.diffusion_time_s", 2},
                 {"cell.rc[0].time_constant_s", -2},
                 {"cell.rc[1].time_constant_s", -2}})};
}

CellModel CellUnknowns::model(std::span<const double> unknowns) const {
  CellModel model = sketch_;
  for (std::size_t index = 0; index < scalars.size(); ++index) {
    scalars[index].in(model) = priors_[index].value_at(unknowns[index]);
  }
  CellParams& cell = model.cell;
  cell.capacity_ah =
      deepest_ah(missing_ah(unknowns)) * (1 + spare_share * multiple(unknowns[spare_at]));
  cell.ocv_v[0] *= multiple(empty_spread * unknowns[empty_at]);
  for (std::size_t point = 1; point < cell.ocv_points; ++point) {
    const double rise_v = sketch_.cell.ocv_v[point] - sketch_.cell.ocv_v[point - 1];
    cell.ocv_v[point] = cell.ocv_v[point - 1] + rise_v * multiple(unknowns[slopes_at + point - 1]);
  }
  cell.factor_points = cell.diffusion_points = cell.ocv_points;
  cell.resistance_factor = factor_curve(unknowns, 0, cell);
  for (std::size_t pair = 0; pair < cell.rc_pairs; ++pair) {
    cell.rc[pair].factor_points = cell.ocv_points;
    cell.rc[pair].resistance_factor = factor_curve(unknowns, pair + 1, cell);
  }
  cell.diffusion_factor = factor_curve(unknowns, 3, cell);
  return model;
}

std::vector<double> CellUnknowns::missing_ah(std::span<const double> unknowns) const {
  std::vector<double> missing = guessed_missing_ah_;
  std::size_t next = starts_at(sketch_.cell);
  for (std::size_t index = 0; index < missing.size(); ++index) {
    if (!discharges_[index].starts_part_full) continue;
    const double change_ah = start_spread * sketch_.cell.capacity_ah * unknowns[next++];
    missing[index] = std::max(0.0, missing[index] + change_ah);
  }
  return missing;
}

void CellUnknowns::add_penalties(std::span<const double> unknowns,
                                 std::vector<double>& residuals) const {
  residuals.push_back(unknowns[spare_at]);
  residuals.push_back(unknowns[empty_at]);
  for (std::size_t curve = 0; curve < factor_curves; ++curve) {
    for (std::size_t point = 1; point < factor_percent.size(); ++point) {
      const double change =
          log_factor(unknowns, curve, point) - log_factor(unknowns, curve, point - 1);
      residuals.push_back(change / factor_change_spread);
    }
  }
  const std::size_t starts = starts_at(sketch_.cell);
  for (std::size_t index = slopes_at + 1; index < starts; ++index) {
    residuals.push_back((unknowns[index] - unknowns[index - 1]) / slope_change_spread);
  }
  for (const double start : unknowns.subspan(starts)) residuals.push_back(start);
}

double CellUnknowns::deepest_ah(std::span<const double> missing_ah) const {
  double deepest = 0;
  for (std::size_t index = 0; index < depths_ah_.size(); ++index) {
    deepest = std::max(deepest, missing_ah[index] + depths_ah_[index]);
  }
  return deepest;
}

}  // namespace simrun::fit
