#include "models/world/routes/slopes.hpp"

#include <cmath>

namespace simrun {
namespace {

// A receiver's height jumps by metres, even while it stands.
constexpr double shortest_stretch_m = 20;
constexpr double steepest_believed = 0.15;
constexpr double always_believed_m = 100;

struct Mark {
  std::size_t node;
  double along_m;
  double elevation_m;
};

bool is_believable(const Mark& from, const Mark& to) {
  const double run_m = to.along_m - from.along_m;
  const double rise_m = std::abs(to.elevation_m - from.elevation_m);
  return run_m >= always_believed_m ||
         (run_m >= shortest_stretch_m && rise_m <= steepest_believed * run_m);
}

/// The ends of the stretches that have one slope each.
std::vector<Mark> stretch_ends(std::span<const Point2D> nodes,
                               std::span<const double> elevations_m) {
  std::vector<Mark> ends;
  Mark last{};
  double along_m = 0;
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    if (node > 0) {
      const double dx_m = double{nodes[node].x} - nodes[node - 1].x;
      const double dy_m = double{nodes[node].y} - nodes[node - 1].y;
      along_m += std::sqrt(dx_m * dx_m + dy_m * dy_m);
    }
    if (!is_set(elevations_m[node])) continue;
    last = {node, along_m, elevations_m[node]};
    if (ends.empty() || is_believable(ends.back(), last)) ends.push_back(last);
  }
  // What is left over joins the stretches before it.
  while (ends.size() > 1 && !is_believable(ends.back(), last)) ends.pop_back();
  if (!ends.empty() && last.along_m > ends.back().along_m) ends.push_back(last);
  return ends;
}

}  // namespace

std::vector<double> slopes_percent(std::span<const Point2D> nodes,
                                   std::span<const double> elevations_m) {
  const std::vector<Mark> ends = stretch_ends(nodes, elevations_m);
  if (ends.size() < 2) return {};
  std::vector<double> slopes(nodes.size());
  for (std::size_t stretch = 1; stretch < ends.size(); ++stretch) {
    const Mark& from = ends[stretch - 1];
    const Mark& to = ends[stretch];
    const double percent = 100 * (to.elevation_m - from.elevation_m) / (to.along_m - from.along_m);
    for (std::size_t node = from.node + 1; node <= to.node; ++node) slopes[node] = percent;
  }
  return slopes;
}

}  // namespace simrun
