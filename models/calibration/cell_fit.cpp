#include "models/calibration/cell_fit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/core/error.hpp"
#include "models/calibration/cell_unknowns.hpp"

namespace simrun::fit {
namespace {

// Errors of neighbouring rows are strongly correlated, so each discharge counts as this many
// independent rows, however many it has.
constexpr double observations_per_discharge = 25;

// The model has no reversible heat, so errors in temperature must not bend its resistances.
constexpr double heat_doubt = 3;

// Temperature changes slowly, so it is compared at only one span in this many.
constexpr std::size_t spans_per_temperature = 4;

// The time that a fit takes grows with its spans, so the discharges share a number of them.
constexpr std::size_t spans_in_all = 6000;
constexpr std::size_t least_spans = 150;
constexpr std::size_t most_spans = 1200;
constexpr std::size_t most_steps = 1'000'000;

// A time constant of this many times the longest discharge is never seen to settle.
constexpr double stand_in_lengths = 3;

/// How far a model is from the discharges, in standard deviations.
class Misfit {
 public:
  explicit Misfit(std::span<const Discharge> discharges)
      : unknowns_(discharges), has_heat_(show_warming(discharges)) {
    const std::size_t spans = std::clamp(spans_in_all / discharges.size(), least_spans, most_spans);
    VoltageRange range;
    std::size_t steps = 0;
    for (const Discharge& discharge : discharges) {
      range.include(discharge.samples);
      steps += trials_.emplace_back(Trace(discharge, spans)).trace().steps.size();
    }
    if (steps > most_steps) {
      throw InputError(fmt::format("current or voltage changes in {} rows; a fit takes at most {}",
                                   steps, most_steps));
    }
    least_deviation_v_ = range.span_v() / 3000;
    deviations_v_.assign(trials_.size(), range.span_v() / 80);
  }

  [[nodiscard]] const CellUnknowns& unknowns() const { return unknowns_; }

  /// The estimator refers to this object.
  Estimator estimator() {
    return {unknowns_.priors(), unknowns_.count(),
            [this](std::span<const double> unknowns) { return residuals(unknowns); }};
  }

  /// Calls `take` with the number of each discharge, its trace and the model's responses.
  void for_each_trace(std::span<const double> unknowns, auto take) {
    const CellModel model = unknowns_.model(unknowns);
    const std::vector<double> missing_ah = unknowns_.missing_ah(unknowns);
    for (std::size_t index = 0; index < trials_.size(); ++index) {
      take(index, trials_[index].trace(), trials_[index].respond(model, missing_ah[index]));
    }
  }

  /// The better the model follows the data, the less weight the priors get. A discharge's variance
  /// grows only with the first power of its error, so the fit lowers the mean of the RMS errors,
  /// and one that the model cannot follow does not spoil the others. Returns that mean.
  double weigh_by_errors(std::span<const double> unknowns) {
    double mean_v = 0;
    double square_k2 = 0;
    double with_temperature = 0;
    for_each_trace(unknowns, [&](std::size_t index, const Trace& trace, const auto& responses) {
      double square_v2 = 0;
      for (std::size_t at = 0; at < responses.size(); ++at) {
        const Trace::Span& span = trace.spans[at];
        const double error_v = responses[at].voltage_v - span.last.voltage_v;
        const double error_k = trace.has_temperature ? responses[at].temp_c - span.last.temp_c : 0;
        square_v2 += span.weight * error_v * error_v;
        square_k2 += span.weight * error_k * error_k;
      }
      with_temperature += trace.has_temperature ? 1 : 0;
      deviations_v_[index] = std::max(least_deviation_v_, std::sqrt(square_v2));
      mean_v += deviations_v_[index] / static_cast<double>(trials_.size());
    });
    for (double& deviation_v : deviations_v_) deviation_v = std::sqrt(deviation_v * mean_v);
    deviation_k_ =
        std::max(0.05, heat_doubt * std::sqrt(square_k2 / std::max(with_temperature, 1.0)));
    return mean_v;
  }

 private:
  std::vector<double> residuals(std::span<const double> unknowns) {
    std::vector<double> all;
    for_each_trace(unknowns, [&](std::size_t index, const Trace& trace, const auto& responses) {
      const bool has_heat = has_heat_ && trace.has_temperature;
      for (std::size_t at = 0; at < responses.size(); ++at) {
        const Trace::Span& span = trace.spans[at];
        const double scale = std::sqrt(span.weight * observations_per_discharge);
        all.push_back(scale * (responses[at].voltage_v - span.last.voltage_v) /
                      deviations_v_[index]);
        if (!has_heat || at % spans_per_temperature != 0) continue;
        all.push_back(scale * std::sqrt(spans_per_temperature) *
                      (responses[at].temp_c - span.last.temp_c) / deviation_k_);
      }
    });
    unknowns_.add_penalties(unknowns, all);
    return all;
  }

  CellUnknowns unknowns_;
  bool has_heat_;
  std::vector<CellTrials> trials_;
  double least_deviation_v_ = 0;
  std::vector<double> deviations_v_;
  double deviation_k_ = 0.5;
};

/// The limits are rounded outwards to 10 mV, after taking off the few millivolts by which a cycler
/// overshoots them.
void set_voltage_limits(CellParams& cell, const VoltageRange& range) {
  const double full_v = cell.ocv_v[cell.ocv_points - 1];
  cell.min_voltage_v = std::floor(range.low_v * 100 + 0.3) / 100;
  cell.max_voltage_v = std::ceil(std::max(range.high_v * 100 - 0.3, full_v * 100)) / 100;
}

/// Records what the data cover, rounded outwards. Where a log has no temperature, it is the
/// model's.
void record_coverage(CellParams& cell, std::span<const Discharge> discharges, Misfit& misfit,
                     std::span<const double> unknowns) {
  double low_c = infinity;
  double high_c = -infinity;
  double low_a = 0;
  double high_a = 0;
  misfit.for_each_trace(
      unknowns, [&](std::size_t index, const Trace& trace, const auto& responses) {
        for (const Sample& sample : discharges[index].samples) {
          low_a = std::min(low_a, sample.current_a);
          high_a = std::max(high_a, sample.current_a);
        }
        for (std::size_t at = 0; at < responses.size(); ++at) {
          const double temp_c =
              trace.has_temperature ? trace.spans[at].last.temp_c : responses[at].temp_c;
          low_c = std::min(low_c, temp_c);
          high_c = std::max(high_c, temp_c);
        }
      });
  cell.fitted_min_temp_c = std::floor(low_c);
  cell.fitted_max_temp_c = std::ceil(high_c);
  cell.fitted_discharge_c_rate = std::ceil(100 * high_a / cell.capacity_ah) / 100;
  cell.fitted_charge_c_rate = std::ceil(100 * std::abs(low_a) / cell.capacity_ah) / 100;
}

void mark_stand_ins(std::span<Estimate> estimates, std::span<const Discharge> discharges) {
  double longest_s = 0;
  for (const Discharge& each : discharges) {
    const auto& last_part = each.recovery.empty() ? each.samples : each.recovery;
    longest_s = std::max(longest_s, last_part.back().time_s);
  }
  for (Estimate& estimate : estimates) {
    const bool is_time = estimate.key.ends_with("_s") && !estimate.key.ends_with("_per_s");
    estimate.is_stand_in = is_time && estimate.value > stand_in_lengths * longest_s;
  }
}

}  // namespace

CellFit fit_cell(std::span<const Discharge> discharges, const VoltageRange& range) {
  std::vector<Discharge> used(discharges.begin(), discharges.end());
  std::erase_if(used, [](const Discharge& discharge) { return discharge.is_held_out; });
  Misfit misfit(used);
  Estimator estimator = misfit.estimator();
  const auto reweigh_and_solve = [&](Precision precision) {
    misfit.weigh_by_errors(estimator.unknowns());
    estimator.solve(precision);
  };
  estimator.solve(Precision::Rough);
  reweigh_and_solve(Precision::Rough);
  for (const auto& start : misfit.unknowns().other_starts()) estimator.try_from(start);
  reweigh_and_solve(Precision::Rough);
  reweigh_and_solve(Precision::Fine);
  estimator.hold_undetermined();

  const std::vector<double> unknowns = estimator.unknowns();
  CellFit fit{misfit.unknowns().model(unknowns), estimator.estimates()};
  CellParams& cell = fit.model.cell;
  mark_stand_ins(fit.estimates, used);
  set_voltage_limits(cell, range);
  record_coverage(cell, used, misfit, unknowns);
  const std::vector<double> missing_ah = misfit.unknowns().missing_ah(unknowns);
  for (std::size_t next = 0; const Discharge& discharge : discharges) {
    const double missing = discharge.is_held_out ? 0 : missing_ah[next++] / cell.capacity_ah;
    fit.start_percent.push_back(std::round(10'000 * (1 - missing)) / 100);
  }
  return fit;
}

double rms_v_fitted_alone(Discharge discharge) {
  discharge.starts_part_full = false;
  Misfit misfit({&discharge, 1});
  Estimator estimator = misfit.estimator();
  estimator.solve(Precision::Rough);
  return misfit.weigh_by_errors(estimator.unknowns());
}

}  // namespace simrun::fit
