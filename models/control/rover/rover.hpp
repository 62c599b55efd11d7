// A rover's driving board: the control mode, drives of a distance on a turning radius, the
// joystick and the brake.
#pragma once

#include "engine/core/cadence.hpp"
#include "models/control/helm.hpp"
#include "models/control/locks.hpp"
#include "models/messages/rover.hpp"
#include "models/physics/odometer.hpp"

namespace simrun {

struct RoverParams {
  double speed_mps = 1;
  double progress_rate_hz = 5;
  double diagnostics_rate_hz = 1;
  double localization_rate_hz = 5;
  double manual_full_scale = 100;

  static constexpr TableInfo info{"rover", "Rover drives, and the reports on them.", true, true};
  static constexpr auto fields() {
    using Self = RoverParams;
    return std::array{
        SIMRUN_FIELD(speed_mps, "m/s", "Of a drive, where motor and turn allow it").positive(),
        SIMRUN_FIELD(progress_rate_hz, "Hz", "Of progress during a drive; 0 for none")
            .between(0, ticks_per_s),
        SIMRUN_FIELD(diagnostics_rate_hz, "Hz", "Of DrivingBoardDiagnostics; 0 for none")
            .between(0, ticks_per_s),
        SIMRUN_FIELD(localization_rate_hz, "Hz", "Of BasestationRoverLocalization; 0 for none")
            .between(0, ticks_per_s),
        SIMRUN_FIELD(manual_full_scale, "",
                     "The joystick value that asks for speed_mps, or for the fastest turn")
            .at_least(1)};
  }
};

class Rover : public Model<Rover> {
 public:
  static constexpr std::string_view name = "rover";
  using Tables = List<RoverParams>;
  using Receives = List<DrivingBoardMotorMessage, BasestationControlMode, BasestationManualDrive,
                        BasestationManualBrake, MotorHandover, MotorLock, MotorLimit>;
  using Publishes = List<MotorRamp, MotorSequence, Drive, Steering, MotorLock, MotorLimit,
                         DrivingBoardMotorPeriodicProgress>;

  struct Summary {
    double drive_time_s;

    static constexpr auto fields() {
      using Self = Summary;
      return std::array{SIMRUN_FIELD(drive_time_s, "s",
                                     "How long the last rover drive took, if it was completed")};
    }
  };

  static bool used(const Scenario& scenario) {
    return scenario.gives<RoverParams>() || scenario.sends<DrivingBoardMotorMessage>() ||
           scenario.sends<BasestationControlMode>() || scenario.sends<BasestationManualDrive>() ||
           scenario.sends<BasestationManualBrake>();
  }
  void react_to_change(Port& port);
  void wake(Port& port);
  void on(const DrivingBoardMotorMessage& command, Port& port);
  static void on(const BasestationControlMode& control, Port& port);
  void on(const BasestationManualDrive& stick, Port& port);
  void on(const BasestationManualBrake& command, Port& port);
  void on(const MotorHandover& handover, Port& port);
  void on(const MotorLock& lock, Port& port) { locks_.note(port.sender(), lock); }
  void on(const MotorLimit& limit, Port& port) const;
  [[nodiscard]] Summary summary(const Port& /*port*/) const { return {drive_time_s_}; }

 private:
  [[nodiscard]] double left_m(const Port& port) const;
  [[nodiscard]] double cruise_rpm(const Port& port) const;
  [[nodiscard]] static Cadence progress(const Port& port);
  void choose_curvature(double radius_m, Port& port);
  void drive(Port& port);
  void follow_stick(Port& port);
  void finish(Port& port);
  static void report(double distance_m, Port& port);

  Helm helm_;
  Locks locks_;
  Odometer odometer_;
  bool is_driving_ = false;  // A drive of a distance is under way.
  bool follows_stick_ = false;
  bool is_braked_ = false;
  bool has_warned_of_scale_ = false;
  BasestationManualDrive stick_;
  Tick start_tick_ = 0;
  double end_m_ = 0;  // The odometer reading at which the drive ends.
  double end_heading_rad_ = 0;
  double curvature_per_m_ = 0;
  double drive_time_s_ = unset;
};

}  // namespace simrun
