// A rover's periodic reports: its six motors, and where it is.
#pragma once

#include "models/control/rover/rover.hpp"

namespace simrun {

class RoverReports : public Model<RoverReports> {
 public:
  static constexpr std::string_view name = "rover_reports";
  using Publishes = List<DrivingBoardDiagnostics, BasestationRoverLocalization>;
  static constexpr bool only_publishes = true;

  static bool used(const Scenario& scenario) { return Rover::used(scenario); }
  void start(Port& port) const { await_report(port); }
  void react_to_change(Port& port) const { await_report(port); }
  void wake(Port& port);

 private:
  void await_report(Port& port) const;
  [[nodiscard]] DrivingBoardDiagnostics diagnostics(const Port& port) const;

  Odometer odometer_;
};

/// Converts turns to an angle in degrees, from 0 up to but not including 360.
float degrees_of_turns(double turns);

}  // namespace simrun
