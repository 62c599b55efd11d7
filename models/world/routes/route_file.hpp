// What a route's file says beyond its nodes: the origin, where the vehicle starts, and the slopes.
#pragma once

#include <vector>

#include "models/control/autopilot/route_progress.hpp"
#include "models/physics/vehicle.hpp"

namespace simrun {

class RouteFile : public Model<RouteFile> {
 public:
  static constexpr std::string_view name = "route_file";
  using Receives = List<AutoDriveCommand, RouteLeg, MotorStatus>;
  using Publishes = List<Slope>;

  /// Only the draft knows of files, so `load` takes this back unless there are slopes to follow.
  static bool used(const Scenario& scenario) { return scenario.sends<AutoDriveCommand>(); }
  static void load(Scenario& scenario, Draft& draft);
  void on(const Paged<AutoDriveCommand>& command, Port& port);
  void on(const RouteLeg& leg, Port& port);
  void on(const MotorStatus& /*status*/, Port& port) { follow_slope(port); }

 private:
  [[nodiscard]] bool is_driving() const { return node_ < route_.command().size(); }
  [[nodiscard]] bool is_reversing_to_node(const Port& port) const;
  void follow_slope(Port& port);

  RouteProgress route_;
  std::size_t node_ = 0;
  const std::vector<double>* slopes_percent_ = nullptr;  // null if this route has none
  int replaced_routes_ = 0;                              // whose last leg is still to be heard of
  Slope slope_;                                          // the last one sent
};

}  // namespace simrun
