#include "engine/sweep/cpu_quota.hpp"

#include <fstream>
#include <string>

namespace simrun {
namespace {

namespace fs = std::filesystem;

// Version 2 of control groups has both numbers in one file, and "max" for no limit. Version 1 has
// a file for each, and -1.
std::optional<std::size_t> quota_in(const fs::path& group) {
  long long quota_us = 0;
  long long period_us = 0;
  if (!(std::ifstream(group / "cpu.max") >> quota_us >> period_us)) {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota_us;
    std::ifstream(group / "cpu.cfs_period_us") >> period_us;
  }
  if (quota_us <= 0 || period_us <= 0) return {};
  return static_cast<std::size_t>((quota_us - 1) / period_us + 1);
}

}  // namespace

std::optional<std::size_t> cpu_quota(const fs::path& root) {
  std::optional<std::size_t> tightest;
  std::ifstream groups(root / "proc/self/cgroup");
  // A line is "number:controllers:path". In version 2, it names no controllers.
  for (std::string number, controllers, path; std::getline(groups, number, ':') &&
                                              std::getline(groups, controllers, ':') &&
                                              std::getline(groups, path);) {
    if (!controllers.empty() && ("," + controllers + ",").find(",cpu,") == std::string::npos)
      continue;
    const fs::path mount = root / "sys/fs/cgroup" / (controllers.empty() ? "" : "cpu");
    // A container may see its own group at the mount itself, so the search goes all the way up.
    for (fs::path group = fs::path(path).relative_path();; group = group.parent_path()) {
      const std::optional<std::size_t> quota = quota_in(mount / group);
      if (quota && (!tightest || *quota < *tightest)) tightest = quota;
      if (group.empty()) break;
    }
  }
  return tightest;
}

}  // namespace simrun
