#include "models/calibration/cell_fit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/core/error.hpp"
#include "models/calibration/least_squares.hpp"
#include "models/calibration/trace.hpp"
#include "models/calibration/unknowns.hpp"

namespace simrun::fit {
namespace {

// Errors of neighbouring rows are strongly correlated, so each discharge counts as this many
// independent rows, however many it has.
constexpr double observations_per_discharge = 25;

// The model has no reversible heat, so errors in temperature must not bend its resistances.
constexpr double heat_doubt = 3;

constexpr std::size_t most_rows = 100'000;

constexpr double least_ambient_range_k = 5;
constexpr double least_warming_k = 0.3;

// Standard errors, as shares of the prior's spread, above which a value is reported as weak, or is
// held at its prior.
constexpr double weak_share = 0.5;
constexpr double hopeless_share = 0.85;

// A time constant of this many times the longest discharge is never seen to settle.
constexpr double stand_in_lengths = 3;

struct Deviation {
  double voltage_v;
  double temp_k;
};

std::string_view why_out_of_reach(Scalar::Needs needs, std::span<const Discharge> discharges) {
  if (needs == Scalar::Needs::TwoAmbients) {
    const auto [cold, warm] = std::ranges::minmax_element(discharges, {}, &Discharge::ambient_c);
    if (warm->ambient_c - cold->ambient_c < least_ambient_range_k) {
      return "the logs are all at one ambient temperature";
    }
  }
  if (needs != Scalar::Needs::Temperature) return {};
  if (std::ranges::none_of(discharges, &Discharge::has_temperature)) {
    return "no log has the cell's temperature";
  }
  const auto warms = [](const Discharge& discharge) {
    const double peak_c = std::ranges::max(discharge.samples, {}, &Sample::temp_c).temp_c;
    return peak_c - discharge.samples.front().temp_c >= least_warming_k;
  };
  return std::ranges::any_of(discharges, warms) ? "" : "the cell hardly warms in these logs";
}

class Fitter {
 public:
  Fitter(std::span<const Discharge> discharges, const VoltageRange& range)
      : unknowns_(discharges),
        traces_(discharges.begin(), discharges.end()),
        least_{range.span_v() / 3000, 0.05},
        deviation_{range.span_v() / 80, 0.5},
        solution_{std::vector<double>(Unknowns::count())} {
    std::size_t rows = 0;
    for (const Trace& trace : traces_) rows += trace.samples.size();
    if (rows > most_rows) {
      throw InputError(fmt::format("current or voltage changes in {} rows; a fit takes at most {}",
                                   rows, most_rows));
    }
    for (const Scalar& scalar : scalars()) {
      why_held_.push_back(why_out_of_reach(scalar.needs, discharges));
    }
    has_heat_ = why_out_of_reach(Scalar::Needs::Temperature, discharges).empty();
  }

  void solve() {
    solution_ = minimise([this](auto unknowns) { return residuals(unknowns); }, solution_.unknowns);
  }

  void try_from(std::span<const double> start) {
    Solution other = minimise([this](auto unknowns) { return residuals(unknowns); }, start);
    if (other.residual_norm < solution_.residual_norm) solution_ = std::move(other);
  }

  /// The better the model follows the data, the less weight the priors get.
  void weigh_by_errors() {
    const CellModel cell = model(solution_.unknowns);
    Deviation squares{};
    double with_temperature = 0;
    for (const Trace& trace : traces_) {
      with_temperature += trace.has_temperature ? 1 : 0;
      for_each_error(cell, trace, [&](double weight, const Deviation& error) {
        squares.voltage_v += weight * error.voltage_v * error.voltage_v;
        squares.temp_k += weight * error.temp_k * error.temp_k;
      });
    }
    deviation_ = {std::max(least_.voltage_v,
                           std::sqrt(squares.voltage_v / static_cast<double>(traces_.size()))),
                  std::max(least_.temp_k, heat_doubt * std::sqrt(squares.temp_k /
                                                                 std::max(with_temperature, 1.0)))};
  }

  /// Fixes at its prior each unknown that the data have neither narrowed nor moved.
  void hold_undetermined() {
    for (std::size_t index = 0; index < why_held_.size(); ++index) {
      const double spread = scalars()[index].spread;
      if (why_held_[index].empty() && solution_.standard_errors[index] > hopeless_share * spread &&
          std::abs(solution_.unknowns[index]) < spread) {
        why_held_[index] = "other values would fit as well";
      }
    }
  }

  [[nodiscard]] CellFit result() const {
    CellFit fit{model(solution_.unknowns)};
    CellModel prior = model(std::vector<double>(Unknowns::count()));
    double longest_s = 0;
    for (const Trace& trace : traces_) longest_s = std::max(longest_s, trace.samples.back().time_s);
    for (std::size_t index = 0; index < why_held_.size(); ++index) {
      const Scalar& scalar = scalars()[index];
      const double error = solution_.standard_errors[index];
      const double value = scalar.in(fit.model);
      const bool is_time = scalar.key.ends_with("_s") && !scalar.key.ends_with("_per_s");
      fit.estimates.push_back({.key = scalar.key,
                               .value = value,
                               .prior = scalar.in(prior),
                               .error_factor = why_held_[index].empty() ? math::exp(error) : unset,
                               .is_weak = error > weak_share * scalar.spread,
                               .why_held = why_held_[index],
                               .has_converged = solution_.has_converged,
                               .is_stand_in = is_time && value > stand_in_lengths * longest_s});
    }
    return fit;
  }

 private:
  [[nodiscard]] CellModel model(std::span<const double> unknowns) const {
    std::vector<double> free(unknowns.begin(), unknowns.end());
    for (std::size_t index = 0; index < why_held_.size(); ++index) {
      if (!why_held_[index].empty()) free[index] = 0;
    }
    return unknowns_.model(free);
  }

  void for_each_error(const CellModel& cell, const Trace& trace, auto take) const {
    const std::vector<Response> responses = respond(cell, trace.samples, trace.ambient_c);
    const bool has_heat = has_heat_ && trace.has_temperature;
    for (std::size_t row = 0; row < responses.size(); ++row) {
      const Sample& sample = trace.samples[row];
      take(trace.weights[row], Deviation{responses[row].voltage_v - sample.voltage_v,
                                         has_heat ? responses[row].temp_c - sample.temp_c : 0});
    }
  }

  [[nodiscard]] std::vector<double> residuals(std::span<const double> unknowns) const {
    const CellModel cell = model(unknowns);
    std::vector<double> all;
    for (const Trace& trace : traces_) {
      for_each_error(cell, trace, [&](double weight, const Deviation& error) {
        const double scale = std::sqrt(weight * observations_per_discharge);
        all.push_back(scale * error.voltage_v / deviation_.voltage_v);
        if (has_heat_) all.push_back(scale * error.temp_k / deviation_.temp_k);
      });
    }
    Unknowns::add_penalties(unknowns, all);
    return all;
  }

  Unknowns unknowns_;
  std::vector<Trace> traces_;
  Deviation least_;
  Deviation deviation_;
  Solution solution_;
  std::vector<std::string_view> why_held_;
  bool has_heat_ = false;
};

}  // namespace

CellFit fit_cell(std::span<const Discharge> discharges, const VoltageRange& range) {
  std::vector<Discharge> used(discharges.begin(), discharges.end());
  std::erase_if(used, [](const Discharge& discharge) { return discharge.is_held_out; });
  Fitter fitter(used, range);
  fitter.solve();
  fitter.weigh_by_errors();
  fitter.solve();
  fitter.try_from(Unknowns::slow_diffusion());
  fitter.weigh_by_errors();
  fitter.solve();
  fitter.hold_undetermined();
  fitter.solve();

  // The limits are rounded outwards to 10 mV, after taking off the few millivolts by which a cycler
  // overshoots them.
  CellFit fit = fitter.result();
  CellParams& cell = fit.model.cell;
  const double full_v = cell.ocv_v[cell.ocv_points - 1];
  cell.min_voltage_v = std::floor(range.low_v * 100 + 0.3) / 100;
  cell.max_voltage_v = std::ceil(std::max(range.high_v * 100 - 0.3, full_v * 100)) / 100;
  return fit;
}

}  // namespace simrun::fit
