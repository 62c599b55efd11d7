#include "models/calibration/vehicle_terms.hpp"

#include <fmt/core.h>

#include <cmath>

#include "engine/core/error.hpp"
#include "engine/core/names.hpp"

namespace simrun::fit {
namespace {

using Params = DrivetrainParams;
using Kind = VehicleTerm::Kind;

constexpr double least_temperature_span_k = 8;

// Of the logarithm of a value that is only usual for a vehicle of that mass.
constexpr double guess_spread = 1.5;

std::vector<VehicleTerm> all_terms(const KnownVehicle& known) {
  const Params& base = known.drivetrain;
  std::vector<VehicleTerm> terms;
  const auto add = [&](std::string_view key, double Params::*member, double spread, double usual,
                       double usual_spread = guess_spread, double limit = infinity) {
    const double value = base.*member;
    const bool is_known = value > 0;
    terms.push_back({{key, is_known ? value : usual, is_known ? spread : usual_spread},
                     member,
                     is_known ? Kind::Known : Kind::Optional,
                     value,
                     limit});
  };

  // Usual values are those of a car of 1.5 t, scaled by size.
  const double mass_kg = base.mass_kg + known.pack_kg;
  const double weight_n = mass_kg * gravity_mps2;
  const double length = math::pow(mass_kg / 1500, 1.0 / 3);
  const double area = length * length;

  if (is_set(base.road_load_a_n)) {
    add("drivetrain.road_load_a_n", &Params::road_load_a_n, 1, 0.015 * weight_n);
  } else {
    add("drivetrain.rolling_resistance", &Params::rolling_resistance, 1, 0.015, guess_spread, 1);
  }
  if (is_set(base.road_load_c_n_per_mps2)) {
    add("drivetrain.road_load_c_n_per_mps2", &Params::road_load_c_n_per_mps2, 0.5, 0.4 * area);
  } else {
    add("drivetrain.drag_area_m2", &Params::drag_area_m2, 0.5, 0.7 * area);
  }
  add("drivetrain.efficiency", &Params::efficiency, 0.15, 0.85, guess_spread, 1);
  add("drivetrain.regen_fraction", &Params::regen_fraction, 1, 0.5, guess_spread, 1);
  add("drivetrain.max_regen_n", &Params::max_regen_n, 0.7, 0.12 * weight_n, 0.7);
  add("drivetrain.auxiliary_w", &Params::auxiliary_w, 1, 300 * area * length);
  add("drivetrain.copper_loss_w_per_n2", &Params::copper_loss_w_per_n2, 1, 2e-4 / length);
  add("drivetrain.rolling_rise_per_k", &Params::rolling_rise_per_k, 0.7, 0.01, 0.7, 0.1);
  add("drivetrain.heating_w_per_k", &Params::heating_w_per_k, 1, 100 * area);
  add("drivetrain.cooling_w_per_k", &Params::cooling_w_per_k, 1, 100 * area);
  add("drivetrain.skid_resistance", &Params::skid_resistance, 1, 0.4, guess_spread, 10);

  const double track_m = is_set(base.track_width_m) ? base.track_width_m : 1.6 * length;
  add("drivetrain.skid_fade_radius_m", &Params::skid_fade_radius_m, 1, 5 * track_m);
  if (terms.back().kind == Kind::Optional && or_zero(base.skid_resistance) == 0) {
    terms.back().kind = Kind::SkidShape;
  }
  if (!is_set(base.track_width_m)) {
    add("drivetrain.track_width_m", &Params::track_width_m, 0.5, track_m, 0.5, 100);
    terms.back().kind = Kind::SkidShape;
  }
  return terms;
}

/// Why no trips of this range can show the term; empty if they may.
std::string_view why_hidden(double Params::*member, const Params& base, const TripRange& range) {
  const bool is_heating = member == &Params::heating_w_per_k;
  const bool is_cooling = member == &Params::cooling_w_per_k;
  if (member == &Params::skid_resistance || member == &Params::skid_fade_radius_m ||
      member == &Params::track_width_m) {
    return range.max_yaw_rate_rad_s > 0 ? "" : "the trips have no yaw rate";
  }
  if (!is_heating && !is_cooling && member != &Params::rolling_rise_per_k) return {};
  if ((is_heating || is_cooling) && range.has_extra_load) {
    return "the logged extra load stands for it";
  }
  if (!range.shows_temperature()) return "it takes ambient temperatures 8 K apart";
  if (is_heating && range.min_temp_c >= base.heating_below_c) return "no trip is cold enough";
  if (is_cooling && range.max_temp_c <= base.cooling_above_c) return "no trip is warm enough";
  return {};
}

std::string_view bare(std::string_view key) { return key.substr(key.rfind('.') + 1); }

void keep(std::string_view key, std::vector<VehicleTerm>& terms) {
  std::string keys;
  for (VehicleTerm& term : terms) {
    if (key == term.prior.key || key == bare(term.prior.key)) {
      // Skidding cannot do without a width, so that is kept at its usual value.
      const bool is_needed = term.member == &Params::track_width_m;
      return term.hold(is_needed ? term.prior.value : term.base_value, "--keep names it");
    }
    keys += fmt::format("{}{}", keys.empty() ? "" : ", ", bare(term.prior.key));
  }
  throw InputError(
      fmt::format("--keep: {} is not fitted for this base; these are: {}", in_quotes(key), keys));
}

}  // namespace

TripRange::TripRange(std::span<const Trip> trips) {
  const auto widen = [](double& most, const std::vector<double>& values) {
    for (const double value : values) most = std::max(most, std::abs(value));
  };
  for (const Trip& trip : trips) {
    if (trip.is_held_out) continue;
    const DriveCycle& cycle = trip.cycle;
    for (const double temp_c : cycle.ambient_c) {
      min_temp_c = std::min(min_temp_c, temp_c);
      max_temp_c = std::max(max_temp_c, temp_c);
    }
    widen(max_speed_mps, cycle.speed);
    widen(max_yaw_rate_rad_s, cycle.yaw_rate_rad_s);
    max_power_w = std::max(max_power_w, std::ranges::max(cycle.measured_power_w));
    has_extra_load |= !cycle.extra_load_w.empty();
  }
}

bool TripRange::shows_temperature() const {
  return max_temp_c - min_temp_c >= least_temperature_span_k;
}

std::vector<VehicleTerm> vehicle_terms(const KnownVehicle& known, const TripRange& range,
                                       std::span<const std::string> kept) {
  std::vector<VehicleTerm> terms = all_terms(known);
  for (const std::string& key : kept) keep(key, terms);
  for (VehicleTerm& term : terms) {
    const std::string_view why = why_hidden(term.member, known.drivetrain, range);
    if (!why.empty()) term.hold(term.base_value, why);
  }
  return terms;
}

}  // namespace simrun::fit
