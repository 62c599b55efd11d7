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
                                    std::pair("cell.resistance_factor", factor_points),
                                    std::pair("cell.rc[0].resistance_factor", rc[0].factor_points),
                                    std::pair("cell.rc[1].resistance_factor", rc[1].factor_points),
                                    std::pair("cell.diffusion_factor", diffusion_points)}) {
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
  if (fitted_min_temp_c > fitted_max_temp_c) {
    throw KeyError("cell.fitted_min_temp_c", "must not be above fitted_max_temp_c");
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

CellParams::AtTemperature CellParams::at_temperature(double temp_c) const {
  AtTemperature values{(resistance_ohm - fixed_ohm()) * arrhenius_factor(activation_k, temp_c),
                       {},
                       diffusion_percent_per_a * arrhenius_factor(diffusion_activation_k, temp_c)};
  for (std::size_t pair = 0; pair < rc_pairs; ++pair) {
    values.pair_ohm[pair] =
        rc[pair].resistance_ohm * arrhenius_factor(rc[pair].activation_k, temp_c);
  }
  return values;
}

double CellParams::bounded_lag_percent(double free_percent) const {
  if (!is_set(max_diffusion_percent)) return free_percent;
  const double share = free_percent / max_diffusion_percent;
  return free_percent / std::sqrt(1 + share * share);
}

double CellParams::lag_headroom(double lag_percent) const {
  const double share = lag_percent / max_diffusion_percent;
  return 1 - share * share;
}

// How far the free lag gets at a steady current, as a share of that current times its gain.
double CellParams::settled_share(double from_percent, double to_percent, double after_s) const {
  const int parts = diffusion_points > 0 ? 50 : 1;
  const double retained = math::exp(-after_s / parts / diffusion_time_s);
  double share = 0;
  for (int part = 0; part < parts; ++part) {
    const double percent = std::lerp(from_percent, to_percent, (part + 0.5) / parts);
    share = share * retained + piece_at(percent).diffusion_factor * (1 - retained);
  }
  return share;
}

double CellParams::stranded_percent(double lag_percent, double first_percent, double last_percent,
                                    double run_s) const {
  const double headroom = is_set(max_diffusion_percent) ? lag_headroom(lag_percent) : 1;
  const double free_percent = lag_percent / std::sqrt(std::max(headroom, 1e-12));
  const double settled_percent = free_percent / settled_share(first_percent, last_percent, run_s);
  if (settled_percent <= 0) return 0;

  // What is stranded shortens the drive, and a shorter drive strands less. Each round towards that
  // fixed point shrinks the error by about the stranded share, so a few are enough.
  constexpr int rounds = 4;
  double stranded = 0;
  for (int round = 0; round < rounds; ++round) {
    const double full_to_empty_s = run_s * (100 - stranded) / (first_percent - last_percent);
    const double share = settled_share(100, stranded, full_to_empty_s);
    stranded = std::min(bounded_lag_percent(settled_percent * share), 100.0);
  }
  return stranded;
}

CellParams::Piece CellParams::piece_at(double percent) const {
  const std::size_t last = ocv_points - 1;
  std::size_t above = 1;
  for (std::size_t end = last; above < end;) {
    const std::size_t middle = (above + end) / 2;
    if (point_percent(middle) < percent) {
      above = middle + 1;
    } else {
      end = middle;
    }
  }
  const double low = point_percent(above - 1);
  const double high = point_percent(above);
  const double slope = (ocv_v[above] - ocv_v[above - 1]) / (high - low);
  const double share = std::clamp((percent - low) / (high - low), 0.0, 1.0);
  const auto along = [&](const Curve& curve, std::size_t points, double otherwise) {
    return points > 0 ? std::lerp(curve[above - 1], curve[above], share) : otherwise;
  };
  const double factor = along(resistance_factor, factor_points, 1);
  return {above == 1 ? -infinity : low,
          above == last ? infinity : high,
          ocv_v[above - 1] + slope * (percent - low),
          slope,
          factor,
          {along(rc[0].resistance_factor, rc[0].factor_points, factor),
           along(rc[1].resistance_factor, rc[1].factor_points, factor)},
          along(diffusion_factor, diffusion_points, 1)};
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
