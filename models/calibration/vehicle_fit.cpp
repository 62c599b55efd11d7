#include "models/calibration/vehicle_fit.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

#include "engine/core/error.hpp"

namespace simrun::fit {
namespace {

using Params = DrivetrainParams;
using Kind = VehicleTerm::Kind;
using Source = VehicleValue::Source;
using Terms = std::vector<VehicleTerm>;

constexpr std::size_t most_rows = 2'000'000;

// Errors last for many rows, as wind does, so a trip counts as at most this many observations.
constexpr double most_observations = 40;

// The deviation of a window's power, as a share of its trip's mean power.
constexpr double first_deviation = 0.3;
constexpr double least_deviation = 0.01;
constexpr int weighings = 3;

// A term that the base lacks must lower the sum of squares by this: half a standard error.
constexpr double least_gain = 0.25;

// In spreads of the prior.
constexpr double implausible_distance = 3.5;

double sum_of_squares(std::span<const double> values) {
  return std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
}

/// How far a vehicle is from the trips, in standard deviations. Errors are relative to each trip's
/// mean power, so a slow trip counts as much as a fast one.
class TripMisfit {
 public:
  TripMisfit(std::span<const Trip> trips, const KnownVehicle& known) {
    double largest_w = 0;
    for (const Trip& trip : trips) {
      if (trip.is_held_out) continue;
      Part& part = parts_.emplace_back(Part{TripResponse(trip, known)});
      part.duration_s = trip.cycle.time_s.back();
      for (const auto& window : part.response.windows()) {
        part.mean_w += std::abs(window.measured_j) / part.duration_s;
      }
      const auto windows = static_cast<double>(part.response.windows().size());
      part.observations = std::min(most_observations, windows / 2);
      observations_ += part.observations;
      largest_w = std::max(largest_w, part.mean_w);
    }
    // Otherwise a log of a parked vehicle would outweigh all that drive.
    for (Part& part : parts_) part.mean_w = std::max({part.mean_w, largest_w / 10, 1e-9});
  }

  [[nodiscard]] std::vector<double> errors(const Params& params) const {
    std::vector<double> all;
    for (const Part& part : parts_) {
      const std::vector<double> energies_j = part.response.energies_j(params);
      for (std::size_t at = 0; at < energies_j.size(); ++at) {
        const auto& window = part.response.windows()[at];
        const double weight = std::sqrt(part.observations / (part.duration_s * window.duration_s));
        all.push_back((energies_j[at] - window.measured_j) * weight / (part.mean_w * deviation_));
      }
    }
    return all;
  }

  /// The better the model follows the trips, the less weight the priors get.
  void weigh_by_errors(const Params& params) {
    deviation_ = std::max(least_deviation,
                          deviation_ * std::sqrt(sum_of_squares(errors(params)) / observations_));
  }

 private:
  struct Part {
    TripResponse response;
    double duration_s = 0;
    double mean_w = 0;
    double observations = 0;
  };

  std::vector<Part> parts_;
  double observations_ = 0;
  double deviation_ = first_deviation;
};

/// The best vehicle with a given choice of free terms.
struct Candidate {
  Terms terms;
  Params params;
  std::vector<Estimate> estimates;
  double cost = 0;  ///< The sum of squares, priors included.
};

void switch_off(Terms& terms, std::size_t index, std::string_view why) {
  terms[index].hold(terms[index].base_value, why);
  if (terms[index].member != &Params::skid_resistance) return;
  for (VehicleTerm& term : terms) {
    if (term.kind == Kind::SkidShape) term.hold(term.base_value, "nothing skids");
  }
}

class TermSearch {
 public:
  TermSearch(std::span<const Trip> trips, const KnownVehicle& known, const Params& start)
      : misfit_(trips, known), start_(start) {}

  Candidate run(const Terms& terms) {
    Candidate best = solve(terms);
    for (int round = 0; round < weighings; ++round) {
      misfit_.weigh_by_errors(best.params);
      best = solve(terms);
    }
    best = without_needless_terms(within_limits(best));
    return within_limits(holding_undetermined(best));
  }

 private:
  [[nodiscard]] Params params_at(const Terms& terms, std::span<const double> unknowns) const {
    Params params = start_;
    for (std::size_t index = 0; index < terms.size(); ++index) {
      params.*terms[index].member = terms[index].prior.value_at(unknowns[index]);
    }
    return params;
  }

  /// The result refers to `terms`.
  [[nodiscard]] Estimator solved_estimator(const Terms& terms) const {
    std::vector<Prior> priors;
    for (const VehicleTerm& term : terms) priors.push_back(term.prior);
    Estimator estimator(priors, terms.size(), [this, &terms](std::span<const double> unknowns) {
      return misfit_.errors(params_at(terms, unknowns));
    });
    estimator.solve();
    return estimator;
  }

  [[nodiscard]] Candidate solve(const Terms& terms) const {
    const Estimator estimator = solved_estimator(terms);
    std::vector<double> unknowns = estimator.unknowns();
    Candidate found{terms, params_at(terms, unknowns), estimator.estimates()};
    for (std::size_t index = 0; index < terms.size(); ++index) {
      unknowns[index] /= terms[index].prior.spread;
    }
    found.cost = sum_of_squares(misfit_.errors(found.params)) + sum_of_squares(unknowns);
    return found;
  }

  /// Holds at its limit each value that has passed it, and fits the others again.
  [[nodiscard]] Candidate within_limits(Candidate found) const {
    for (;;) {
      const auto over = std::ranges::find_if(found.terms, [&](const VehicleTerm& term) {
        return found.params.*term.member > term.limit;
      });
      if (over == found.terms.end()) return found;
      over->hold(over->limit, "the trips ask for the most that it can be");
      found = solve(found.terms);
    }
  }

  [[nodiscard]] Candidate holding_undetermined(const Candidate& found) const {
    Estimator estimator = solved_estimator(found.terms);
    estimator.hold_undetermined();
    const std::vector<Estimate> estimates = estimator.estimates();
    Terms terms = found.terms;
    for (std::size_t index = 0; index < terms.size(); ++index) {
      const std::string_view why = estimates[index].why_held;
      if (why.empty() || !terms[index].is_free()) continue;
      if (terms[index].kind == Kind::Optional) {
        switch_off(terms, index, why);
      } else {
        terms[index].hold(terms[index].prior.value, why);
      }
    }
    return solve(terms);
  }

  /// Tries to do without each term that the base lacks, the least certain first.
  [[nodiscard]] Candidate without_needless_terms(Candidate best) const {
    std::vector<std::size_t> optional;
    for (std::size_t index = 0; index < best.terms.size(); ++index) {
      const VehicleTerm& term = best.terms[index];
      if (term.kind == Kind::Optional && term.is_free()) optional.push_back(index);
    }
    std::ranges::stable_sort(optional, std::greater(),
                             [&](std::size_t index) { return best.estimates[index].error_factor; });
    for (const std::size_t index : optional) {
      Terms fewer = best.terms;
      switch_off(fewer, index, "the trips fit as well without it");
      Candidate simpler = solve(fewer);
      if (simpler.cost < best.cost + least_gain) best = std::move(simpler);
    }
    return best;
  }

  TripMisfit misfit_;
  Params start_;
};

VehicleValue value_of(const VehicleTerm& term, const Estimate& estimate) {
  if (term.is_free()) {
    const double distance = std::abs(math::log(estimate.value / term.prior.value));
    return {estimate, Source::Fitted,
            term.kind == Kind::Known && distance > implausible_distance * term.prior.spread};
  }
  const bool is_bases = !is_set(estimate.value) || estimate.value == term.base_value;
  return {estimate, is_bases ? Source::Base : Source::Assumed};
}

}  // namespace

VehicleFit fit_vehicle(std::span<const Trip> trips, const KnownVehicle& known,
                       std::span<const std::string> kept) {
  std::size_t rows = 0;
  for (const Trip& trip : trips) rows += trip.cycle.time_s.size();
  if (rows > most_rows) {
    throw InputError(
        fmt::format("the trips have {} rows; a fit takes at most {}", rows, most_rows));
  }
  VehicleFit fit{.range = TripRange(trips)};
  if (fit.range.max_speed_mps == 0 && fit.range.max_yaw_rate_rad_s == 0) {
    throw InputError("the vehicle never moves in the trips to be fitted; see --speed");
  }

  // Cold air is denser. That is known, and would otherwise pass for rolling resistance or heating.
  Params start = known.drivetrain;
  const bool adds_air_law = fit.range.shows_temperature() && !is_set(start.air_density_temp_c);
  if (adds_air_law) start.air_density_temp_c = rolling_reference_c;

  const Candidate best = TermSearch(trips, known, start).run(vehicle_terms(known, fit.range, kept));
  fit.values.push_back({{.key = "drivetrain.mass_kg",
                         .value = start.mass_kg,
                         .prior = start.mass_kg,
                         .why_held = "power cannot tell it from efficiency and regeneration"},
                        Source::Base});
  for (std::size_t index = 0; index < best.terms.size(); ++index) {
    fit.values.push_back(value_of(best.terms[index], best.estimates[index]));
  }
  if (adds_air_law && best.params.drag_n_per_mps2(rolling_reference_c) > 0) {
    fit.values.push_back({{.key = "drivetrain.air_density_temp_c",
                           .value = start.air_density_temp_c,
                           .prior = unset,
                           .why_held = "drag follows the ambient as an ideal gas does"},
                          Source::Assumed});
  }
  for (const Trip& trip : trips) {
    const std::vector<double> energies_j = TripResponse(trip, known).energies_j(best.params);
    fit.unlimited_energy_j.push_back(std::accumulate(energies_j.begin(), energies_j.end(), 0.0));
  }
  return fit;
}

}  // namespace simrun::fit
