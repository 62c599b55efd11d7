// The state that the models of one vehicle share, and the base of each such model.
#pragma once

#include <cmath>
#include <optional>

#include "engine/simulation/model.hpp"
#include "models/messages/environment.hpp"
#include "models/messages/motor.hpp"
#include "models/physics/load_account.hpp"
#include "models/physics/plant.hpp"

namespace simrun {

/// Written by Motor: the command that it is carrying out.
struct MotorCommand {
  MotorStatus status;
  Tick since_tick = 0;  ///< When `status.cmd_id` last changed.
};

/// Written by Environment: the conditions in force where the vehicle is.
struct Surroundings {
  EnvironmentData conditions;  ///< Every field is filled in.
  bool is_in_region = false;
  double incline_percent = 0;   ///< As in `conditions`, but in full precision.
  double surface_friction = 0;  ///< As in `conditions`, but in full precision.
};

/// Written by Drivetrain: how hard a controller may plan to brake and turn. The defaults are those
/// of a vehicle without mass, which follows any command at once.
struct Dynamics {
  /// Stands in for an acceleration without limit, and keeps the arithmetic finite.
  static constexpr double instant_mps2 = 1e6;

  bool has_mass = false;
  double braking_mps2 = instant_mps2;
  double cornering_mps2 = infinity;
};

/// Written by Battery: when the power-law pack ran empty, if it has.
struct PowerLawStatus {
  double empty_s = unset;
};

/// Written by Cell.
struct CellStatus {
  double empty_s = unset;  ///< When the circuit pack first ran empty, if it has.
  bool is_empty = false;   ///< Only a charger ends this.
};

/// Written by Charger.
struct ChargerSwitch {
  bool is_on = false;  ///< It stays on while it waits for the pack's temperature.
};

/// Written by Protection.
struct ProtectionStatus {
  bool is_overheated = false;
};

/// Written by Profile: the stretch of the run for which speeds are prescribed.
struct SpeedSchedule {
  Tick end_tick = 0;       ///< This is 0 if there is no schedule.
  Tick lost_tick = never;  ///< When another commander or a fault took the motor from the profile.
};

/// Written by Supervisor.
struct Supervision {
  bool holds_routes = false;  ///< A route from outside waits until the supervisor starts it.
};

/// Written by Site: the place on Earth of x = 0, y = 0, if the scenario gives one.
struct SiteOrigin {
  std::optional<GeoPoint> place;
};

/// Written by Mission: the first station that it was sent, which stands in for a missing site.
struct FirstStation {
  std::optional<GeoPoint> place;
};

/// A model attaches this to a scenario in which the pack stands on a test bench. No motor or
/// drivetrain loads the pack then.
struct TestBench {};

inline bool is_on_bench(const Scenario& scenario) {
  return scenario.attachment<TestBench>() != nullptr;
}

/// A model that will send `Ambient` attaches this, so that the vehicle starts at that temperature.
struct FirstAmbient {
  double temp_c;
};

/// Every model may read the whole vehicle, but writes only the parts that it lists in `Writes`.
struct Vehicle {
  plant::Plant<double> plant{};
  MotorCommand motor;
  Surroundings surroundings;
  Dynamics dynamics;
  PowerLawStatus power_law;
  CellStatus cell;
  ChargerSwitch charger;
  LoadAccount loads;
  ProtectionStatus protection;
  SpeedSchedule schedule;
  Supervision supervision;
  SiteOrigin site;
  FirstStation first_station;

  /// Without mass, a vehicle stands as soon as its motor has stopped.
  [[nodiscard]] double speed_mps() const {
    return dynamics.has_mass || motor.status.is_active ? plant.now.speed_mps : 0;
  }
  /// The slope that the vehicle was on in the last step.
  [[nodiscard]] double incline_percent() const {
    return dynamics.has_mass ? plant.drive_now.incline_percent : surroundings.incline_percent;
  }
  [[nodiscard]] double mps_per_rpm() const { return plant.constants.chassis.mps_per_rpm; }
  /// The lowest of the motor's own limit and those that models have set.
  [[nodiscard]] double max_rpm() const { return plant.constants.demand.max_rpm; }
  /// When the pack first ran empty, whichever kind it is; `unset` if it has not.
  [[nodiscard]] double pack_empty_s() const {
    return is_set(cell.empty_s) ? cell.empty_s : power_law.empty_s;
  }
  [[nodiscard]] bool is_pack_empty() const { return cell.is_empty || is_set(power_law.empty_s); }
  [[nodiscard]] bool is_overheated() const { return protection.is_overheated; }
  /// The place on Earth of x = 0, y = 0, if it is known.
  [[nodiscard]] const std::optional<GeoPoint>& origin() const {
    return site.place ? site.place : first_station.place;
  }

  using StepMessage = PhysicsTick;
  static const Equations& equations(const Scenario& scenario);
  void announce_steps(Recorder& recorder, Tick first, std::size_t count) const;
};

template <class Self>
struct VehiclePort : Port<Self> {
  const Vehicle& vehicle;

  [[nodiscard]] const Signals<double>& now() const { return vehicle.plant.now; }
  [[nodiscard]] const plant::Constants<double>& constants() const {
    return vehicle.plant.constants;
  }

  /// Opens a part of the vehicle for writing. Each part has one writer: the model that lists its
  /// type in `Writes`.
  template <class Part>
  Part& edit(const Part& part) {
    return this->edit_in(&vehicle.plant, sizeof vehicle.plant / sizeof(double), part);
  }
};

template <class Self>
struct Model : ModelDefaults {
  using Port = VehiclePort<Self>;
};

}  // namespace simrun
