#include "models/calibration/cell_response.hpp"

#include <algorithm>
#include <cmath>

namespace simrun::fit {
namespace {

constexpr double longest_step_s = 40;
constexpr double most_steps_between_samples = 50;

/// dy/dt = (target - y) / tau; exact for a target that is linear within each step.
class Lag {
 public:
  Lag(double time_constant_s, double value) : time_constant_s_(time_constant_s), value_(value) {}

  void set_step(double step_s) {
    if (std::exchange(step_s_, step_s) == step_s) return;
    const double ratio = step_s / time_constant_s_;
    retained_ = math::exp(-ratio);
    mean_retained_ = ratio > 1e-6 ? (1 - retained_) / ratio : 1 - ratio / 2;
  }

  double follow(double target) {
    value_ = target - (target - target_) * mean_retained_ + (value_ - target_) * retained_;
    target_ = target;
    return value_;
  }

 private:
  double time_constant_s_;
  double value_;
  double target_ = 0;
  double step_s_ = 0;
  double retained_ = 1;
  double mean_retained_ = 1;
};

class CoarseCell {
 public:
  CoarseCell(const CellModel& model, double ambient_c, double temp_c)
      : cell_(model.cell),
        ambient_c_(ambient_c),
        temp_c_(temp_c),
        k_per_w_(1 / (cell_.heat_capacity_j_k * model.cooling_per_s)),
        pairs_{Lag(cell_.rc[0].time_constant_s, 0), Lag(cell_.rc[1].time_constant_s, 0)},
        depletion_(cell_.diffusion_time_s, 0),
        excess_(1 / model.cooling_per_s, temp_c - ambient_c) {}

  void set_step(double step_s) {
    for (Lag* lag : {&pairs_.front(), &pairs_.back(), &depletion_, &excess_}) lag->set_step(step_s);
  }

  /// The arguments are those at the step's end.
  Response step(double current_a, double drawn_ah) {
    const auto in_the_cold = [&](double value, double activation_k) {
      return value * arrhenius_factor(activation_k, temp_c_);
    };
    const double bulk_percent = 100 * (1 - drawn_ah / cell_.capacity_ah);
    const double lag_percent = depletion_.follow(
        current_a * in_the_cold(cell_.diffusion_percent_per_a, cell_.diffusion_activation_k));
    const CellParams::Piece surface = cell_.piece_at(bulk_percent - lag_percent);
    const double series_ohm =
        surface.resistance_factor * in_the_cold(cell_.resistance_ohm, cell_.activation_k);
    double voltage_v = surface.ocv_v - current_a * series_ohm;
    double heat_w = current_a * (cell_.piece_at(bulk_percent).ocv_v - voltage_v);
    for (std::size_t pair = 0; pair < cell_.rc_pairs; ++pair) {
      const RcPair& rc = cell_.rc[pair];
      const double ohm =
          surface.resistance_factor * in_the_cold(rc.resistance_ohm, rc.activation_k);
      const double pair_v = pairs_[pair].follow(current_a * ohm);
      voltage_v -= pair_v;
      if (ohm > 0) heat_w += pair_v * pair_v / ohm;
    }
    temp_c_ = ambient_c_ + excess_.follow(heat_w * k_per_w_);
    return {voltage_v, temp_c_};
  }

 private:
  const CellParams& cell_;
  double ambient_c_;
  double temp_c_;
  double k_per_w_;
  std::array<Lag, 2> pairs_;
  Lag depletion_;
  Lag excess_;
};

}  // namespace

std::vector<Response> respond(const CellModel& model, std::span<const Sample> samples,
                              double ambient_c) {
  const Sample* last = &samples.front();
  CoarseCell cell(model, ambient_c, is_set(last->temp_c) ? last->temp_c : ambient_c);
  std::vector<Response> responses;
  responses.reserve(samples.size());
  for (const Sample& next : samples) {
    const double gap_s = next.time_s - last->time_s;
    const double steps =
        std::clamp(std::ceil(gap_s / longest_step_s), 1.0, most_steps_between_samples);
    cell.set_step(gap_s / steps);
    for (int step = 1; step < steps; ++step) {
      cell.step(std::lerp(last->current_a, next.current_a, step / steps),
                std::lerp(last->drawn_ah, next.drawn_ah, step / steps));
    }
    responses.push_back(cell.step(next.current_a, next.drawn_ah));
    last = &next;
  }
  return responses;
}

}  // namespace simrun::fit
