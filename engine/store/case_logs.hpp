// The full log of every case of a sweep, as OUT.logs/case-K.h5. These functions use HDF5, so no
// other thread may use it at the same time.
#pragma once

#include <atomic>
#include <filesystem>

#include "engine/sweep/block.hpp"

namespace simrun {

std::filesystem::path logs_folder(const std::filesystem::path& output);

struct LogSpace {
  double needed_bytes;
  double free_bytes;
  bool is_too_small;  ///< The logs need clearly more room than the disk has.
};

/// Estimates how much disk the logs of that many cases need, from a short trial run.
LogSpace estimate_log_space(const SweepPlan& plan, const std::filesystem::path& output,
                            std::size_t cases, const std::atomic<bool>& stop);

/// Writes the log that the case would have if run alone, and removes any that another sweep left
/// for that case number. An invalid case gets no log, and neither does one that is stopped.
void write_case_log(const SweepPlan& plan, const std::filesystem::path& output, std::size_t index,
                    const std::atomic<bool>& stop);

/// Returns whether the folder holds, for these cases, what `write_case_log` would leave.
bool has_case_logs(const SweepPlan& plan, const std::filesystem::path& output,
                   const CaseRange& cases);

/// Removes the logs that a larger sweep left, and no other files.
void remove_surplus_logs(const SweepPlan& plan, const std::filesystem::path& output);

}  // namespace simrun
