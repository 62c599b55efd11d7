// The public header, installed as <simrun/simrun.hpp>: all that a program needs to add models of
// its own to simrun, or to step a Simulation. docs/guides/cpp.md lists the names that stay stable.
#pragma once

#include "cli/commands/command_line.hpp"
#include "cli/simulation.hpp"
#include "engine/core/data_folder.hpp"

namespace simrun {

/// The whole `simrun` program, with these models after its own. Returns the exit status.
template <class... Models>
int run_program(int argc, const char* const* argv) {
#ifdef SIMRUN_DATA_FOLDER
  set_fallback_data_folder(SIMRUN_DATA_FOLDER);
#endif
  const Simulator* simulator = nullptr;
  try {
    simulator = &simulator_with<Models...>();
  } catch (const std::logic_error& error) {
    fmt::print(stderr, "error: cannot add a model: {}\n", error.what());
    return 3;
  }
  return run_command_line(*simulator, argc, argv);
}

}  // namespace simrun
