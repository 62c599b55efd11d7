// What the supervisor has the vehicle do while OPERATIONAL: a jog, a move, homing or the program.
#pragma once

#include "models/control/autopilot/route_progress.hpp"
#include "models/control/supervisor/rules.hpp"
#include "models/physics/vehicle.hpp"

namespace simrun {
class Supervisor;
}

namespace simrun::supervisor {

class Motion {
 public:
  using Port = VehiclePort<Supervisor>;
  enum class Kind : std::uint8_t { None, Jog, Move, Home, Program };

  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] bool is_route() const { return kind_ != Kind::None && kind_ != Kind::Jog; }
  [[nodiscard]] bool is_paused() const { return is_paused_; }
  void describe(SupervisorStatus& status) const;

  /// Stores the route that the next start will drive.
  void load(const Paged<AutoDriveCommand>& program) { program_ = program; }

  Answer jog(const SupervisorCommand& command, Port& port);
  Answer move(Kind kind, double x_m, double y_m, double speed_mps, Port& port);
  Answer start_program(Port& port);
  /// Commands a jog anew if a change of gearing has altered the rpm that its speed takes.
  void follow_gearing(Port& port);
  void set_paused(bool is_paused) { is_paused_ = is_paused; }

  /// Stops the motor, whoever commands it, and ends a pause.
  void stop(Port& port);

  /// Forgets a motion that the motor or the autopilot has ended already.
  void forget() { kind_ = Kind::None; }
  void reach_node(std::uint32_t node, const Port& port);

  /// Keeps the motion and its progress up to date. Returns the tick by which to call it again, and
  /// may also ask to be woken by distance.
  Tick follow(Port& port);

 private:
  [[nodiscard]] Answer may_begin() const;
  void begin_route(Kind kind, const Paged<AutoDriveCommand>& route, Port& port);
  void command_jog(Port& port);
  [[nodiscard]] double range_m(const Port& port) const;

  Kind kind_ = Kind::None;
  bool is_paused_ = false;
  double percent_ = 0;
  Paged<AutoDriveCommand> program_;

  RouteProgress route_;
  std::uint32_t node_ = 0;
  double leg_m_ = 0;

  std::array<double, 2> jog_velocity_{};  // The jog's velocity on each axis.
  std::uint32_t jog_cmd_id_ = 0;
  double jog_rpm_ = 0;
  Tick jog_renewal_ = 0;
};

}  // namespace simrun::supervisor
