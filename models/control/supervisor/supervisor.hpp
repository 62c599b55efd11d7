// The operator's side of an industrial controller. It takes commands, and lets the vehicle move
// only while OPERATIONAL. The state machine is in rules.hpp, and the driving in motion.hpp.
#pragma once

#include "models/control/supervisor/motion.hpp"

namespace simrun {

struct SupervisorParams {
  SupervisorMode mode = SupervisorMode::Auto;
  double boot_s = 0;
  double arming_s = 0.05;
  double stopping_s = 0.05;
  double t1_speed_mps = 0.25;
  double move_speed_mps = 1;

  static constexpr TableInfo info{
      "supervisor", "States, modes and an emergency stop. A SupervisorCommand also switches it on.",
      true, true};
  static constexpr auto fields() {
    using Self = SupervisorParams;
    return std::array{
        SIMRUN_FIELD(mode, "", "At the start").initial(),
        SIMRUN_FIELD(boot_s, "s", "Time in BOOT").between(0, max_time_s).initial(),
        SIMRUN_FIELD(arming_s, "s", "Time in ARMING").between(0, max_time_s),
        SIMRUN_FIELD(stopping_s, "s", "The least time in STOPPING, which lasts until at rest")
            .between(0, max_time_s),
        SIMRUN_FIELD(t1_speed_mps, "m/s", "The speed limit in mode T1").positive(),
        SIMRUN_FIELD(move_speed_mps, "m/s", "For moves and homing that give no speed").positive()};
  }
};

class Supervisor : public Model<Supervisor> {
 public:
  static constexpr std::string_view name = "supervisor";
  using Tables = List<SupervisorParams>;
  using Receives =
      List<SupervisorCommand, AutoDriveCommand, RouteLeg, RouteEnded, MotorHandover, MotorLock>;
  using Publishes = List<SupervisorResponse, SupervisorEvent, SupervisorStatus, MotorLock,
                         MotorLimit, MotorSequence, Steering, AutoDriveCommand, RouteCancel>;
  using Writes = List<Supervision>;

  struct StateSignals {
    double supervisor_state = 0;
    double supervisor_mode = 0;

    static constexpr auto fields() {
      using Self = StateSignals;
      return std::array{
          SIMRUN_FIELD(supervisor_state, "",
                       "0 BOOT, 1 ERROR_LOCKOUT, 2 ESTOP_ACTIVE, 3 ESTOP_RESET_NEEDED, 4 IDLE, "
                       "5 ARMING, 6 OPERATIONAL, 7 STOPPING"),
          SIMRUN_FIELD(supervisor_mode, "", "0 AUTO, 1 T1, 2 T2")};
    }
  };

  static bool used(const Scenario& scenario) {
    return scenario.gives<SupervisorParams>() || scenario.sends<SupervisorCommand>();
  }
  void start(Port& port);
  void react_to_change(Port& port);
  void wake(Port& port) { settle(port); }
  void on(const SupervisorCommand& command, Port& port);
  void on(const Paged<AutoDriveCommand>& route, Port& port);
  void on(const RouteLeg& leg, Port& port);
  void on(const RouteEnded& ended, Port& port);
  void on(const MotorHandover& handover, Port& port);
  void on(const MotorLock& lock, Port& port);
  [[nodiscard]] const StateSignals& signals(const Vehicle& /*vehicle*/) const { return signals_; }

 private:
  [[nodiscard]] supervisor::Answer admit(supervisor::Action action) const;
  supervisor::Answer carry_out(const SupervisorCommand& command, Port& port);
  supervisor::Answer reset(Port& port);
  void note_speed(double speed_mps, Port& port) const;
  [[nodiscard]] Tick done_tick(const Port& port) const;
  void fire(supervisor::Trigger trigger, Port& port);
  void settle(Port& port);
  void note_faults(Port& port);
  void limit_speed(Port& port);
  void report(Port& port, bool is_asked = false);

  SupervisorState state_ = SupervisorState::Boot;
  SupervisorMode mode_ = SupervisorMode::Auto;
  Tick state_tick_ = 0;  // When the present state was entered.
  bool is_pack_empty_ = false;
  bool is_overheated_ = false;
  ModelSet reservations_;  // The other models that have reserved the motor.
  std::int16_t limit_rpm_ = MotorLimit::none;
  supervisor::Motion motion_;
  SupervisorStatus reported_;
  StateSignals signals_;
};

}  // namespace simrun
