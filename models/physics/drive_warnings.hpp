// Warns, once for each cause, when a vehicle with mass does not do what it is asked to.
#pragma once

#include "models/physics/vehicle.hpp"

namespace simrun {

class Drivetrain;

class DriveWarnings {
 public:
  using Port = VehiclePort<Drivetrain>;

  /// Judges the last step, and asks to be woken when there may be more to say.
  void watch(Port& port);

  /// Call this after a change of road or parameters. `grade_overrides_slope` says that a grade
  /// hides the scenario's slope.
  void on_road_change(bool grade_overrides_slope, Port& port);

  /// Call this when an extra load has come on.
  void on_extra_load(Port& port);

  /// Judges the coming steps by `speed_tolerance_mps` as it is now.
  void renew_tolerance(Port& port) const;

 private:
  void watch_profile(Port& port);
  void watch_for_stall(Port& port);
  void watch_for_runaway(Port& port);
  [[nodiscard]] bool may_lose_control(const Port& port) const;

  bool has_missed_ = false;
  bool has_stalled_ = false;
  bool has_run_away_ = false;
  bool has_unserved_load_ = false;
  bool has_hidden_slope_ = false;
};

}  // namespace simrun
