// Tells whether Slurm's variables describe this process, or were only handed down to it.
#pragma once

#include <cstddef>
#include <string_view>

namespace simrun {

/// Returns an environment variable, or nothing if it is not set.
std::string_view environment_variable(const char* name);

/// Returns true in a batch script and in the shell of `srun --pty`. A command there runs once,
/// although it may inherit the rank and the count of a step with several tasks.
bool has_inherited_rank();

/// Returns the tasks on node `node` (from 0) of a list such as "4(x2),3", or 0 if it has none.
std::size_t tasks_on_node(std::string_view list, std::size_t node);

}  // namespace simrun
