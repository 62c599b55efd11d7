// `--logs`: the full log of every case, as OUT.logs/case-K.h5.
#pragma once

#include <filesystem>

#include "engine/sweep/block.hpp"

namespace simrun {

std::filesystem::path logs_folder(const std::filesystem::path& output);

/// Says how much disk the logs of that many cases need. Throws SystemError if it is clearly more
/// than there is.
void announce_logs(const SweepPlan& plan, const std::filesystem::path& output, std::size_t cases);

/// Writes what `--case` would; an invalid case has no log. A signal leaves none either.
/// What another sweep left for that number goes.
/// Precondition: no other thread is using HDF5.
void write_case_log(const SweepPlan& plan, const std::filesystem::path& output, std::size_t index);

/// Whether the folder holds, for these cases, what `write_case_log` would leave. Same precondition.
bool has_case_logs(const SweepPlan& plan, const std::filesystem::path& output,
                   const CaseRange& cases);

/// Removes the logs that a larger sweep left, and no other files.
void remove_surplus_logs(const SweepPlan& plan, const std::filesystem::path& output);

}  // namespace simrun
