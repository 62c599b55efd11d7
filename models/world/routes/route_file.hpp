// What a route's file says beyond its nodes: the origin, where the vehicle starts, and the slopes.
#pragma once

#include "models/messages/route.hpp"
#include "models/physics/vehicle.hpp"
#include "models/world/routes/known_routes.hpp"

namespace simrun {

class RouteFile : public Model<RouteFile> {
 public:
  static constexpr std::string_view name = "route_file";
  using Receives = List<AutoDriveCommand, RouteLeg, MotorStatus>;
  using Publishes = List<Slope>;

  static void read_files(FileReading& reading);
  static bool used(const Scenario& scenario);
  static void derive_values(Scenario& scenario);

  void on(const Paged<AutoDriveCommand>& command, Port& port);
  void on(const RouteLeg& leg, Port& port);
  void on(const MotorStatus& /*status*/, Port& port) { follow_slope(port); }

 private:
  [[nodiscard]] bool is_driving() const { return node_ < command_.size(); }
  [[nodiscard]] bool is_reversing_to_node(const Port& port) const;
  void follow_slope(Port& port);

  Paged<AutoDriveCommand> command_;
  std::size_t node_ = 0;
  KnownRoute known_;
  int replaced_routes_ = 0;  // Routes whose last leg has yet to be reported.
  Slope slope_;              // The last slope sent.
};

}  // namespace simrun
