// Running a sweep for a person: warnings, progress, interrupts and the file.
#pragma once

#include <filesystem>

#include "engine/lanes/target.hpp"
#include "engine/sweep/plan.hpp"

namespace simrun {

struct FinishedSweep {
  std::filesystem::path log;
  std::string digest;
  std::size_t passed = 0;
};

/// Runs the blocks that hold the first `cases`. Throws SystemError if a signal comes first.
FinishedSweep sweep_attended(const SweepPlan& plan, const std::filesystem::path& output,
                             Target target, std::size_t threads, std::size_t cases);

}  // namespace simrun
