// Prints whether a replay reproduced its file, and how the two differ if it did not.
#pragma once

#include "cli/console/exit_status.hpp"
#include "engine/analysis/replay.hpp"

namespace simrun {

Exit report_replay(const StoredLog& log, const ReplayResult& replay);

Exit report_case_replay(const StoredLog& sweep, std::size_t index,
                        std::span<const std::string> differences);

}  // namespace simrun
