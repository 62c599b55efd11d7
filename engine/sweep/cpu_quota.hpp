// The limit on processor time that a container or a batch system sets through control groups. It
// does not show in the CPU affinity, and threads beyond it only wait for each other.
#pragma once

#include <filesystem>
#include <optional>

namespace simrun {

/// Returns the tightest quota of this process's groups and their parents, in cores and rounded up,
/// or nothing if there is none. `proc/` and `sys/` are looked for in `root`.
std::optional<std::size_t> cpu_quota(const std::filesystem::path& root = "/");

}  // namespace simrun
