#include "models/physics/cell_params.hpp"

#include <fmt/core.h>

#include <cmath>

namespace simrun {

double arrhenius_factor(double activation_k, double temp_c) {
  if (activation_k == 0) return 1;
  // No cell works below -100 °C, and the factor must stay finite.
  const double temp_k = std::max(temp_c, -100.0) - absolute_zero_c;
  return math::exp(activation_k * (1 / temp_k - 1 / (reference_temp_c - absolute_zero_c)));
}

void CellParams::validate() const {
  if (ocv_points < 2) throw KeyError("cell.ocv_v", "needs at least two points");
  for (const auto& [key, points] : {std::pair("cell.soc_percent", soc_points),
                                    std::pair("cell.resistance_factor", factor_points)}) {
    if (points == 0 || points == ocv_points) continue;
    throw KeyError(key, fmt::format("has {} points, but ocv_v has {}", points, ocv_points));
  }
  for (std::size_t point = 1; point < ocv_points; ++point) {
    if (point_percent(point) <= point_percent(point - 1)) {
      throw KeyError(fmt::format("cell.soc_percent[{}]", point), "must be above the one before");
    }
    if (ocv_v[point] < ocv_v[point - 1]) {
      throw KeyError(fmt::format("cell.ocv_v[{}]", point),
                     "must not be below the one before: the curve runs from empty to full");
    }
  }
  if (min_voltage_v >= max_voltage_v) {
    throw KeyError("cell.min_voltage_v", "must be below max_voltage_v");
  }
}

CellParams CellParams::scaled_to(double new_capacity_ah) const {
  const double size = new_capacity_ah / capacity_ah;
  CellParams scaled = *this;
  scaled.capacity_ah = new_capacity_ah;
  scaled.resistance_ohm /= size;
  for (RcPair& pair : scaled.rc) pair.resistance_ohm /= size;
  scaled.diffusion_percent_per_a /= size;
  scaled.max_discharge_a *= size;
  scaled.max_charge_a *= size;
  scaled.heat_capacity_j_k *= size;
  return scaled;
}

double CellParams::point_percent(std::size_t point) const {
  return soc_points > 0 ? soc_percent[point]
                        : 100.0 * static_cast<double>(point) / (ocv_points - 1);
}

CellParams::Piece CellParams::piece_at(double percent) const {
  const std::size_t last = ocv_points - 1;
  std::size_t above = 1;
  while (above < last && point_percent(above) < percent) ++above;
  const double low = point_percent(above - 1);
  const double high = point_percent(above);
  const double slope = (ocv_v[above] - ocv_v[above - 1]) / (high - low);
  const double share = std::clamp((percent - low) / (high - low), 0.0, 1.0);
  return {above == 1 ? -infinity : low, above == last ? infinity : high,
          ocv_v[above - 1] + slope * (percent - low), slope,
          factor_points > 0
              ? std::lerp(resistance_factor[above - 1], resistance_factor[above], share)
              : 1};
}

double CellParams::area_below(double percent) const {
  double area = 0;
  for (double to = percent; to > 0;) {
    const Piece piece = piece_at(to);
    const double width = to - std::max(piece.low_percent, 0.0);
    area += width * (piece.ocv_v - piece.ocv_v_per_percent * width / 2);
    to = piece.low_percent;
  }
  return area;
}

}  // namespace simrun
