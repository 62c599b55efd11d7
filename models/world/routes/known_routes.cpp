#include "models/world/routes/known_routes.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace simrun {
namespace {

struct NamedRoute {
  Text<32> name;
  FileRoute route;
};

const NamedRoute* named_route(const Scenario& scenario, std::size_t attachment) {
  const auto& [type, data] = scenario.attachments[attachment];
  return type == &type_tag<NamedRoute> ? static_cast<const NamedRoute*>(data.get()) : nullptr;
}

// A route is recognised by its content, because its command has no room for a reference to its
// file and may come by way of another model.
std::optional<std::size_t> find_route(const Scenario& scenario, const Text<32>& name,
                                      std::size_t size, const auto& node_at) {
  for (std::size_t attachment = 0; attachment < scenario.attachments.size(); ++attachment) {
    const NamedRoute* known = named_route(scenario, attachment);
    if (known == nullptr || known->name != name || known->route.nodes.size() != size) continue;
    const std::vector<Point2D>& nodes = known->route.nodes;
    std::size_t node = 0;
    while (node < size && nodes[node].x == node_at(node).x && nodes[node].y == node_at(node).y)
      ++node;
    if (node == size) return attachment;
  }
  return std::nullopt;
}

bool are_same(const std::vector<double>& some, const std::vector<double>& others) {
  return std::ranges::equal(
      some, others, [](double a, double b) { return a == b || (!is_set(a) && !is_set(b)); });
}

}  // namespace

void make_route_known(const Text<32>& name, FileRoute route, const Node& file,
                      FileReading& reading) {
  const auto twin = find_route(reading.scenario(), name, route.nodes.size(),
                               [&](std::size_t node) { return route.nodes[node]; });
  if (!twin) return reading.attach(NamedRoute{name, std::move(route)});
  const FileRoute& other = named_route(reading.scenario(), *twin)->route;
  if (are_same(other.slopes_percent, route.slopes_percent) &&
      are_same(other.speeds_mps, route.speeds_mps) && are_same(other.waits_s, route.waits_s))
    return;
  file.refuse("file", fmt::format("another route named {} has the same points with other "
                                  "elevations, speeds or waits; give each its own route_name",
                                  in_quotes(name.view())));
}

bool has_known_routes(const Scenario& scenario) {
  return scenario.attachment<NamedRoute>() != nullptr;
}

KnownRoute::KnownRoute(const Paged<AutoDriveCommand>& command, const Scenario& scenario)
    : attachment_(find_route(scenario, command->route_name, command.size(),
                             [&](std::size_t node) { return command[node].target_pos; })) {
  if (!attachment_) return;
  const FileRoute& route = named_route(scenario, *attachment_)->route;
  is_plan_ = !route.speeds_mps.empty() || !route.waits_s.empty();
}

double KnownRoute::value_at(std::vector<double> FileRoute::*list, std::size_t node,
                            const Scenario& scenario) const {
  if (!attachment_) return unset;
  const std::vector<double>& values = named_route(scenario, *attachment_)->route.*list;
  return node < values.size() ? values[node] : unset;
}

double KnownRoute::slope_percent(std::size_t node, const Scenario& scenario) const {
  return value_at(&FileRoute::slopes_percent, node, scenario);
}

}  // namespace simrun
