#include "models/control/trajectory/reference.hpp"

namespace simrun {
namespace {

// Below this speed the direction of a velocity says little.
constexpr double creep_mps = 0.01;
constexpr double most_sideways_share = 0.25;

}  // namespace

Reference::Reference(const Paged<TrajectoryPlan>& plan, const Setpoint& start)
    : plan_(plan), end_s_(plan[plan.size() - 1].t) {
  // Planners differ on the frame of a twist (a velocity), and the message does not name it. The
  // frame that fits the positions better is taken.
  const double body_misfit_m = misfit_m();
  has_body_twists_ = false;
  has_body_twists_ = body_misfit_m <= misfit_m();

  to_ = knot(0);
  from_ = to_us(to_.time_s) > 0 ? Knot{0, start} : to_;
  join_knots();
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

void Reference::pass_knots() {
  while (time_s_ >= to_.time_s && next_point_ < plan_.size()) {
    from_ = std::exchange(to_, knot(next_point_++));
    later_m_ = std::max(later_m_ - length_m(from_, to_, from_.time_s), 0.0);
    join_knots();
  }
}

void Reference::join_knots() {
  const double span_s = to_.time_s - from_.time_s;
  if (span_s <= 0) return;  // No time lies between them.
  const Setpoint& first = from_.state;
  const Setpoint& last = to_.state;
  // A quaternion does not count whole turns, but the angular velocities do.
  const double spun_rad = (first.yaw_rate_rad_s + last.yaw_rate_rad_s) / 2 * span_s;
  const double turn_rad =
      spun_rad + math::wrap_angle(last.heading_rad - first.heading_rad - spun_rad);
  path_ = path_between(from_, to_);
  turn_ = {turn_rad, first.yaw_rate_rad_s, last.yaw_rate_rad_s, span_s};
}

Setpoint Reference::setpoint() const {
  if (time_s_ >= to_.time_s) return {to_.state.position_m, {}, to_.state.heading_rad};
  const double into_s = time_s_ - from_.time_s;
  const Planar velocity_mps = path_.rate(into_s);
  Setpoint state{position_m(), velocity_mps, from_.state.heading_rad + turn_.value(into_s)};
  state.yaw_rate_rad_s = state.stands()
                             ? turn_.rate(into_s)
                             : velocity_mps.cross(path_.second_rate(into_s)) /
                                   (velocity_mps.dot(velocity_mps) + creep_mps * creep_mps);
  return state;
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

Hermite<Planar> Reference::path_between(const Knot& from, const Knot& to) {
  return {to.state.position_m - from.state.position_m, from.state.velocity_mps,
          to.state.velocity_mps, to.time_s - from.time_s};
}

double Reference::length_m(const Knot& from, const Knot& to, double since_s) {
  if (since_s >= to.time_s) return 0;
  constexpr int pieces = 8;
  const Hermite<Planar> path = path_between(from, to);
  const double piece_s = (to.time_s - since_s) / pieces;
  const double span_s = to.time_s - from.time_s;
  double sum_m = 0;
  Planar later_m = to.state.position_m - from.state.position_m;
  for (int piece = 1; piece <= pieces; ++piece) {
    const Planar place_m = path.value(span_s - piece * piece_s);
    sum_m += (std::exchange(later_m, place_m) - place_m).length();
  }
  return sum_m;
}

}  // namespace simrun
