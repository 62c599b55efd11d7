#include "models/control/autopilot/straights.hpp"

#include <cmath>

namespace simrun {
namespace {

// The route is judged over at least this many arrival radii to either side of the node, so that
// points which were rounded still show its direction.
constexpr double span_in_reaches = 5;
constexpr std::size_t most_nodes_in_span = 256;

// The node may lie this far off the straight line, in arrival radii.
constexpr double most_offset_in_reaches = 0.25;

constexpr double most_sine_off_course = 0.2;

}  // namespace

std::optional<Bearing> straight_course(const RouteProgress& route, const Bearing& heading,
                                       double reach_m) {
  const std::size_t node = route.leg().node;
  const auto from_node = [&](const std::array<double, 2>& point) {
    return Bearing{point[0] - route.leg().target_x_m, point[1] - route.leg().target_y_m};
  };
  const double span_m = span_in_reaches * reach_m;
  Bearing behind{};
  for (std::size_t back = 1; back <= std::min(node + 1, most_nodes_in_span); ++back) {
    behind = from_node(back > node ? route.start() : route.target(node - back));
    if (behind.range_m() >= span_m) break;
  }
  Bearing ahead{};
  const std::size_t end = std::min(route.node_count(), node + most_nodes_in_span);
  for (std::size_t next = node + 1; next < end && ahead.range_m() < span_m; ++next) {
    ahead = from_node(route.target(next));
  }

  const Bearing chord{ahead.ahead_m - behind.ahead_m, ahead.left_m - behind.left_m};
  const Bearing rest = ahead.seen_along(chord);
  const Bearing nose = heading.seen_along(chord);
  const double length_m = chord.range_m();
  const bool is_straight = rest.ahead_m > 0 && rest.ahead_m < length_m &&
                           std::abs(rest.left_m) <= most_offset_in_reaches * reach_m;
  const bool is_on_course = nose.ahead_m > 0 && std::abs(nose.left_m) <= most_sine_off_course;
  if (!is_straight || !is_on_course) return std::nullopt;
  return Bearing{chord.ahead_m / length_m, chord.left_m / length_m};
}

}  // namespace simrun
