// The state that the models of one vehicle share, and the base of each such model.
#pragma once

#include "engine/run/port.hpp"
#include "models/messages/environment.hpp"
#include "models/messages/motor.hpp"
#include "models/plant/plant.hpp"

namespace simrun {

struct Equations;
class Recorder;

/// Each member says which model writes it; all may read it.
struct Vehicle {
  plant::Plant<double> plant{};  ///< each model sets up its own part, and the kernel steps it
  MotorStatus motor;             ///< the motor
  Tick command_tick = 0;         ///< the motor: when `motor.cmd_id` last changed
  EnvironmentData conditions;    ///< the environment: those in force, with none left out
  bool is_in_region = false;     ///< the environment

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
