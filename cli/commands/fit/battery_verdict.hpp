// Says when a fitted cell follows its logs badly, and whether the model or a log is at fault.
#pragma once

#include "models/calibration/bench.hpp"

namespace simrun::fit {

/// Prints warnings, and throws InputError if the cell is of no use.
void judge_cell(std::span<const Replay> replays, const VoltageRange& range);

}  // namespace simrun::fit
