// The state that the models of one vehicle share, and the base of each such model.
#pragma once

#include "engine/simulation/port.hpp"
#include "models/messages/environment.hpp"
#include "models/messages/motor.hpp"
#include "models/physics/plant.hpp"

namespace simrun {

struct Equations;
class LocalFrame;
class Recorder;

/// Each member says which model writes it; all may read it.
struct Vehicle {
  plant::Plant<double> plant{};  ///< each model sets up its own part, and the kernel steps it
  MotorStatus motor;             ///< the motor
  Tick command_tick = 0;         ///< the motor: when `motor.cmd_id` last changed
  EnvironmentData conditions;    ///< the environment: those in force, with none left out
  bool is_in_region = false;     ///< the environment

  double incline_percent = 0;   ///< the environment: of `conditions`, in full precision
  double surface_friction = 0;  ///< the environment: likewise
  double pack_empty_s = unset;  ///< the battery: when it emptied
  bool is_overheated = false;   ///< the protection
  bool holds_routes = false;    ///< the supervisor: a route from outside waits for it to start it
  bool has_mass = false;        ///< the drivetrain: speed takes time to change
  double cornering_mps2 = 0;    ///< the drivetrain: how hard a controller may plan to turn

  /// The site, or else the first mission to arrive: the plane's place on Earth. Null if unknown.
  const LocalFrame* frame = nullptr;

  /// Without mass, a vehicle stands as soon as its motor has stopped.
  [[nodiscard]] double speed_mps() const {
    return has_mass || motor.is_active ? plant.now.speed_mps : 0;
  }

  using StepMessage = PhysicsTick;
  static const Equations& equations(const Scenario& scenario);
  void announce_steps(Recorder& recorder, Tick first, std::size_t count) const;
};

template <class Self>
struct VehiclePort : Port<Self> {
  Vehicle& vehicle;

  [[nodiscard]] const Signals<double>& now() const { return vehicle.plant.now; }
};

template <class Self>
struct Model : ModelDefaults {
  using Port = VehiclePort<Self>;
};

}  // namespace simrun
