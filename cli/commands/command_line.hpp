#pragma once

namespace simrun {

struct Simulator;

/// The whole of the `simrun` program, for that set of models. Returns the exit status.
int run_command_line(const Simulator& simulator, int argc, const char* const* argv);

}  // namespace simrun
