#include "models/control/shift/leg.hpp"

#include "models/control/autopilot/guidance.hpp"

namespace simrun {
namespace {

// A route's nodes are floats, which resolve a millimetre up to here.
constexpr double finely_resolved_m = 10'000;

double value_at(const std::vector<double>& values, std::size_t node) {
  return node < values.size() ? values[node] : unset;
}

}  // namespace

double gap_m(const LocalPoint& from, const LocalPoint& to) {
  return Bearing{to.east_m - from.east_m, to.north_m - from.north_m}.range_m();
}

LocalPoint Leg::position_of_place(std::size_t index) const {
  const NamedPlace& place = places_.places[index];
  if (!is_set(place.latitude)) return {place.x, place.y};
  return LocalFrame(site_).to_plane({place.latitude, place.longitude});
}

LocalPoint Leg::position(std::size_t node) const {
  if (node + 1 == size()) return position_of_place(way_.place);
  if (const FileRoute& route = way_.route; !route.nodes.empty()) {
    return {double{route.nodes[node].x} + route.offset.x,
            double{route.nodes[node].y} + route.offset.y};
  }
  if (const auto place = way_.via_places[node]) return position_of_place(*place);
  return {stop_->via[node].x, stop_->via[node].y};
}

// The way to a file's first node is no part of the file.
double Leg::slope_percent(std::size_t node) const {
  return node == 0 ? unset : value_at(way_.route.slopes_percent, node);
}

double Leg::speed_mps(std::size_t node) const { return value_at(way_.route.speeds_mps, node); }

double Leg::wait_s(std::size_t node) const {
  const double planned_s = value_at(way_.route.waits_s, node);
  return is_set(planned_s) ? planned_s : 0;
}

std::size_t Leg::section_end(std::size_t first) const {
  if (way_.route.speeds_mps.empty() && way_.route.waits_s.empty()) return size();
  const auto has_first_speed = [&](std::size_t node) {
    return is_set(speed_mps(first)) ? speed_mps(node) == speed_mps(first)
                                    : !is_set(speed_mps(node));
  };
  std::size_t end = first + 1;
  while (end < size() && wait_s(end - 1) == 0 && has_first_speed(end)) ++end;
  return end;
}

std::vector<AutoDriveCommand> Leg::pages(AutoDriveCommand head, std::size_t first,
                                         std::size_t end) const {
  Point2D offset;
  if (const LocalPoint last = destination(); gap_m({}, last) > finely_resolved_m) {
    offset = {static_cast<float>(last.east_m), static_cast<float>(last.north_m)};
    head.route_transform = transform_adding(offset);
  }
  std::vector<AutoDriveCommand> list;
  for (std::size_t node = first; node < end; ++node) {
    if (list.empty() || list.back().num_nodes == head.route.size()) list.push_back(head);
    const LocalPoint point = position(node);
    AutoDriveCommand& page = list.back();
    page.route[page.num_nodes++].target_pos = {static_cast<float>(point.east_m - offset.x),
                                               static_cast<float>(point.north_m - offset.y)};
  }
  return list;
}

}  // namespace simrun
