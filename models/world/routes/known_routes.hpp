// What a route's file says beyond its nodes, for the models that see only the route's command.
#pragma once

#include <optional>

#include "engine/scenario/program.hpp"
#include "models/world/routes/file_route.hpp"

namespace simrun {

/// Call this in `read_files`. Any AutoDriveCommand with this name and these nodes then has the
/// route's slopes, waits and speeds, whoever sends it. `file` is the key that errors name.
void make_route_known(const Text<32>& name, FileRoute route, const Node& file,
                      FileReading& reading);

bool has_known_routes(const Scenario& scenario);

/// Refers to the file that a command came from, if any. It holds no address, so a model may keep
/// it.
class KnownRoute {
 public:
  KnownRoute() = default;
  KnownRoute(const Paged<AutoDriveCommand>& command, const Scenario& scenario);

  /// The slope and the speed of the leg to a node. Each is `unset` unless the file gives it.
  [[nodiscard]] double slope_percent(std::size_t node, const Scenario& scenario) const;
  [[nodiscard]] double speed_mps(std::size_t node, const Scenario& scenario) const {
    return is_plan_ ? value_at(&FileRoute::speeds_mps, node, scenario) : unset;
  }

  /// How long the vehicle is to stand at a node.
  [[nodiscard]] double wait_s(std::size_t node, const Scenario& scenario) const {
    const double planned_s = is_plan_ ? value_at(&FileRoute::waits_s, node, scenario) : unset;
    return is_set(planned_s) ? planned_s : 0;
  }

 private:
  [[nodiscard]] double value_at(std::vector<double> FileRoute::*list, std::size_t node,
                                const Scenario& scenario) const;

  std::optional<std::size_t> attachment_;
  bool is_plan_ = false;  // Whether the file gives any speeds or waits.
};

}  // namespace simrun
