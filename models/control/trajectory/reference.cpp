#include "models/control/trajectory/reference.hpp"

namespace simrun {
namespace {

// Below this speed the direction of a velocity says little.
constexpr double creep_mps = 0.01;
constexpr double most_sideways_share = 0.25;

template <class Value>
struct Cubic {
  Value value;
  Value rate;
  Value second_rate;
};

// Evaluates at `time_s` the cubic that goes from 0 to `change` in `span_s`, with the given rates at
// its ends.
template <class Value>
Cubic<Value> hermite(Value change, Value first_rate, Value last_rate, double span_s,
                     double time_s) {
  const Value mean_rate = change * (1 / span_s);
  const Value square = mean_rate * 3 - first_rate * 2 - last_rate;
  const Value cube = first_rate + last_rate - mean_rate * 2;
  const double share = time_s / span_s;
  return {(first_rate + (square + cube * share) * share) * time_s,
          first_rate + (square * 2 + cube * (3 * share)) * share,
          (square * 2 + cube * (6 * share)) * (1 / span_s)};
}

}  // namespace

Reference::Reference(const Paged<TrajectoryPlan>& plan, const Setpoint& start) : plan_(plan) {
  // Planners differ on the frame of a twist (a velocity), and the message does not name it. The
  // frame that fits the positions better is taken.
  const double body_misfit_m = misfit_m();
  has_body_twists_ = false;
  has_body_twists_ = body_misfit_m <= misfit_m();

  to_ = knot(0);
  from_ = to_us(to_.time_s) > 0 ? Knot{0, start} : to_;
  Knot before = to_;
  for (std::size_t point = 0; point < plan.size(); ++point) {
    const Knot next = knot(point);
    later_m_ += length_m(before, next, before.time_s);
    const Planar velocity_mps = next.state.velocity_mps;
    const double sideways_mps = Planar::along(next.state.heading_rad).cross(velocity_mps);
    if (std::abs(sideways_mps) > creep_mps + most_sideways_share * velocity_mps.length()) {
      has_headings_ = false;
    }
    before = next;
  }
}

Setpoint Reference::at(double time_s) {
  time_s_ = std::max(time_s, from_.time_s);
  while (time_s_ >= to_.time_s && next_point_ < plan_.size()) {
    from_ = std::exchange(to_, knot(next_point_++));
    later_m_ = std::max(later_m_ - length_m(from_, to_, from_.time_s), 0.0);
  }
  if (time_s_ >= to_.time_s) return {to_.state.position_m, {}, to_.state.heading_rad};
  return between(from_, to_, time_s_);
}

Reference::Knot Reference::knot(std::size_t point) const {
  const auto& [time_s, pose, twist] = plan_[point];
  const auto [x, y, z, w] = pose.orientation;
  const double heading_rad = math::atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z);
  const Planar ahead = has_body_twists_ ? Planar::along(heading_rad) : Planar{1, 0};
  const Planar velocity_mps = ahead * twist.linear.x + Planar{-ahead.y, ahead.x} * twist.linear.y;
  return {time_s, {{pose.position.x, pose.position.y}, velocity_mps, heading_rad, twist.angular.z}};
}

// How far the twists, by the trapezoid rule, are from explaining the positions.
double Reference::misfit_m() const {
  double sum_m = 0;
  Knot from = knot(0);
  for (std::size_t point = 1; point < plan_.size(); ++point) {
    const Knot to = knot(point);
    const Planar moved_m =
        (from.state.velocity_mps + to.state.velocity_mps) * ((to.time_s - from.time_s) / 2);
    sum_m += (to.state.position_m - from.state.position_m - moved_m).length();
    from = to;
  }
  return sum_m;
}

double Reference::length_m(const Knot& from, const Knot& to, double since_s) {
  if (since_s >= to.time_s) return 0;
  constexpr int pieces = 8;
  const Planar change_m = to.state.position_m - from.state.position_m;
  const double piece_s = (to.time_s - since_s) / pieces;
  const double span_s = to.time_s - from.time_s;
  double sum_m = 0;
  Planar later_m = change_m;
  for (int piece = 1; piece <= pieces; ++piece) {
    const Planar place_m = hermite(change_m, from.state.velocity_mps, to.state.velocity_mps, span_s,
                                   span_s - piece * piece_s)
                               .value;
    sum_m += (std::exchange(later_m, place_m) - place_m).length();
  }
  return sum_m;
}

Setpoint Reference::between(const Knot& from, const Knot& to, double time_s) {
  const Setpoint& first = from.state;
  const Setpoint& last = to.state;
  const double span_s = to.time_s - from.time_s;
  const double into_s = time_s - from.time_s;
  const auto path = hermite(last.position_m - first.position_m, first.velocity_mps,
                            last.velocity_mps, span_s, into_s);
  // A quaternion does not count whole turns, but the angular velocities do.
  const double spun_rad = (first.yaw_rate_rad_s + last.yaw_rate_rad_s) / 2 * span_s;
  const double turn_rad =
      spun_rad + math::wrap_angle(last.heading_rad - first.heading_rad - spun_rad);
  const auto turn = hermite(turn_rad, first.yaw_rate_rad_s, last.yaw_rate_rad_s, span_s, into_s);
  Setpoint state{first.position_m + path.value, path.rate, first.heading_rad + turn.value,
                 turn.rate};
  if (!state.stands()) {
    state.yaw_rate_rad_s =
        path.rate.cross(path.second_rate) / (path.rate.dot(path.rate) + creep_mps * creep_mps);
  }
  return state;
}

}  // namespace simrun
