// The one public header, installed as <simrun/simrun.hpp>: all that a program needs to add models
// of its own to simrun. docs/own-models.md lists the names that stay stable between releases.
#pragma once

#include "cli/commands/command_line.hpp"
#include "engine/core/data_folder.hpp"
#include "models/messages/environment.hpp"
#include "models/messages/health.hpp"
#include "models/messages/mission.hpp"
#include "models/messages/motor.hpp"
#include "models/messages/route.hpp"
#include "models/messages/rover.hpp"
#include "models/messages/supervisor.hpp"
#include "models/messages/telemetry.hpp"
#include "models/messages/trajectory.hpp"
#include "models/order.hpp"

namespace simrun {

/// The whole `simrun` program, with these models after its own. Returns the exit status.
template <class... Models>
int run_program(int argc, const char* const* argv) {
#ifdef SIMRUN_DATA_FOLDER
  set_fallback_data_folder(SIMRUN_DATA_FOLDER);
#endif
  auto simulator = vehicle_simulator();
  try {
    (simulator.add<Models>(), ...);
  } catch (const std::logic_error& error) {
    fmt::print(stderr, "error: cannot add a model: {}\n", error.what());
    return 3;
  }
  return run_command_line(simulator, argc, argv);
}

}  // namespace simrun
