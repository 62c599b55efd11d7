// Running again from a result file alone, and judging whether the same came out.
#pragma once

#include "cli/command.hpp"
#include "engine/store/stored_log.hpp"

namespace simrun {

/// With an empty `output`, these two leave no file.
Exit replay_run(const Simulator& simulator, const StoredLog& run,
                const std::filesystem::path& output);
Exit replay_sweep(const Simulator& simulator, const StoredLog& sweep,
                  const std::filesystem::path& output);

/// Runs one case with its full log, and judges it by its row. Precondition: the row exists.
Exit replay_case(const Simulator& simulator, const StoredLog& sweep, std::size_t index,
                 const std::filesystem::path& output);

/// Names both versions of simrun, if another one wrote the log.
void print_version_change(const StoredLog& log);

}  // namespace simrun
