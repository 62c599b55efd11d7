// Takes the vehicle along one leg of a shift, by way of the autopilot, until it stands at its end.
// It can be interrupted anywhere, and then goes on from the node that it had not yet reached.
#pragma once

#include "models/control/shift/leg.hpp"

namespace simrun {

class Shift;

class LegDriver {
 public:
  using Port = VehiclePort<Shift>;

  void begin_leg() { node_ = first_ = end_ = 0; }

  /// Has the autopilot drive the next section. Precondition: a node is left.
  void drive_on(const Leg& leg, double speed_mps, Port& port);

  void note_leg(const RouteLeg& leg);
  void end_section(bool is_complete);

  /// Publishes the slope under the vehicle when it changes. `leg` is null between legs.
  void follow_slope(const Leg* leg, Port& port);

  [[nodiscard]] bool is_driving() const { return is_driving_; }
  /// How many of the leg's nodes have been reached.
  [[nodiscard]] std::size_t reached_nodes() const { return node_; }

 private:
  std::size_t node_ = 0;
  std::size_t first_ = 0;  // The present section is from here up to `end_`.
  std::size_t end_ = 0;
  bool is_driving_ = false;
  Slope slope_;  // The last slope sent.
};

}  // namespace simrun
