#include "models/calibration/cell_response.hpp"

#include <cmath>

namespace simrun::fit {
namespace {

/// (1 - exp(-x)) / x. The series spares an exponential in the short steps, which are the many.
double mean_retained(double x) {
  if (x > 0.02) return (1 - math::exp(-x)) / x;
  return 1 - x * (1.0 / 2 - x * (1.0 / 6 - x * (1.0 / 24 - x * (1.0 / 120 - x * (1.0 / 720)))));
}

/// The ends are exact for a current that is linear within each step; the integrals are trapezoids.
std::vector<SpanLag> lag_over_spans(const Trace& trace, double time_constant_s) {
  std::vector<SpanLag> lags;
  lags.reserve(trace.spans.size());
  Trace::Step last{0, 0};
  double mean = 1;
  double retained = 1;
  std::size_t index = 0;
  for (const Trace::Span& span : trace.spans) {
    SpanLag lag;
    const auto add_end_of_step = [&](double half_s) {
      lag.retained_square_s += half_s * lag.retained * lag.retained;
      lag.product_as += half_s * lag.retained * lag.driven_a;
      lag.driven_square_a2s += half_s * lag.driven_a * lag.driven_a;
    };
    for (; index < span.end_step; ++index) {
      const Trace::Step& step = trace.steps[index];
      if (step.duration_s != last.duration_s) {
        const double ratio = step.duration_s / time_constant_s;
        mean = mean_retained(ratio);
        retained = 1 - ratio * mean;
      }
      add_end_of_step(step.duration_s / 2);
      lag.retained *= retained;
      lag.driven_a = step.current_a - (step.current_a - last.current_a) * mean +
                     (lag.driven_a - last.current_a) * retained;
      add_end_of_step(step.duration_s / 2);
      last = step;
    }
    lags.push_back(lag);
  }
  return lags;
}

/// The cell's Arrhenius laws, interpolated between whole degrees to spare most exponentials.
class TemperatureTable {
 public:
  explicit TemperatureTable(const CellParams& cell) : cell_(cell) {}

  CellParams::AtTemperature at(double temp_c) {
    if (!(temp_c >= low_c_ && temp_c < low_c_ + 1)) {
      low_c_ = std::floor(temp_c);
      low_ = cell_.at_temperature(low_c_);
      high_ = cell_.at_temperature(low_c_ + 1);
    }
    const auto mix = [&](double low, double high) {
      return low + (temp_c - low_c_) * (high - low);
    };
    return {mix(low_.series_ohm, high_.series_ohm),
            {mix(low_.pair_ohm[0], high_.pair_ohm[0]), mix(low_.pair_ohm[1], high_.pair_ohm[1])},
            mix(low_.diffusion_percent_per_a, high_.diffusion_percent_per_a)};
  }

 private:
  const CellParams& cell_;
  double low_c_ = unset;
  CellParams::AtTemperature low_{};
  CellParams::AtTemperature high_{};
};

}  // namespace

const std::vector<SpanLag>& CellTrials::LagMemo::of(const Trace& trace, double time_constant_s) {
  if (latest_.time_constant_s != time_constant_s) std::swap(latest_, earlier_);
  if (latest_.time_constant_s != time_constant_s) {
    latest_ = {time_constant_s, lag_over_spans(trace, time_constant_s)};
  }
  return latest_.spans;
}

std::vector<Response> CellTrials::respond(const CellModel& model, double missing_ah) {
  const CellParams& cell = model.cell;
  const std::array pairs{&pairs_[0].of(trace_, cell.rc[0].time_constant_s),
                         &pairs_[1].of(trace_, cell.rc[1].time_constant_s)};
  const auto& depletion = depletion_.of(trace_, cell.diffusion_time_s);
  const auto& cooling = cooling_.of(trace_, 1 / model.cooling_per_s);
  const double k_per_w = 1 / (cell.heat_capacity_j_k * model.cooling_per_s);
  const double percent_per_ah = 100 / cell.capacity_ah;

  TemperatureTable table(cell);
  double temp_c = trace_.has_temperature ? trace_.spans.front().last.temp_c : trace_.ambient_c;
  double free_lag_percent = 0;
  std::array<double, 2> pair_v{};
  std::vector<Response> responses(trace_.spans.size());
  for (std::size_t index = 0; index < responses.size(); ++index) {
    const Trace::Span& span = trace_.spans[index];
    const CellParams::AtTemperature now = table.at(temp_c);
    const double bulk_percent = 100 - (missing_ah + span.last.drawn_ah) * percent_per_ah;
    const CellParams::Piece bulk = cell.piece_at(bulk_percent);
    free_lag_percent =
        depletion[index].end(free_lag_percent, now.diffusion_percent_per_a * bulk.diffusion_factor);
    const CellParams::Piece surface =
        cell.piece_at(bulk_percent - cell.bounded_lag_percent(free_lag_percent));
    const double series_ohm = now.series_ohm * surface.resistance_factor + cell.fixed_ohm();
    double voltage_v = surface.ocv_v - span.last.current_a * series_ohm;
    double heat_j = span.square_a2s * series_ohm + span.charge_as * (bulk.ocv_v - surface.ocv_v);
    for (std::size_t pair = 0; pair < cell.rc_pairs; ++pair) {
      const SpanLag& lag = (*pairs[pair])[index];
      const double pair_ohm = now.pair_ohm[pair] * surface.pair_factors[pair];
      heat_j += lag.square_integral(pair_v[pair], pair_ohm) / pair_ohm;
      pair_v[pair] = lag.end(pair_v[pair], pair_ohm);
      voltage_v -= pair_v[pair];
    }
    if (span.duration_s > 0) {
      const double settled_c = trace_.ambient_c + heat_j * (k_per_w / span.duration_s);
      temp_c = settled_c + (temp_c - settled_c) * cooling[index].retained;
    }
    responses[index] = {voltage_v, temp_c};
  }
  return responses;
}

}  // namespace simrun::fit
