// Control groups, as made-up folders.
#include "engine/sweep/cpu_quota.hpp"

#include <doctest/doctest.h>
#include <unistd.h>

#include <fstream>
#include <string>
#include <vector>

namespace simrun {
namespace {

// Returns the quota in a system with just these files, or 0 if there is none.
std::size_t quota_with(const std::vector<std::pair<std::string, std::string>>& files) {
  const auto root = std::filesystem::temp_directory_path() / ("quota-" + std::to_string(getpid()));
  for (const auto& [name, text] : files) {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
  }
  const std::size_t quota = cpu_quota(root).value_or(0);
  std::filesystem::remove_all(root);
  return quota;
}

TEST_CASE("the tightest CPU quota of a group and its parents counts, rounded up") {
  CHECK(quota_with({}) == 0);
  CHECK(quota_with({{"proc/self/cgroup", "0::/\n"}, {"sys/fs/cgroup/cpu.max", "max 100000\n"}}) ==
        0);
  CHECK(quota_with({{"proc/self/cgroup", "0::/job/step/task\n"},
                    {"sys/fs/cgroup/job/cpu.max", "250000 100000\n"},
                    {"sys/fs/cgroup/job/step/cpu.max", "800000 100000\n"},
                    {"sys/fs/cgroup/job/step/task/cpu.max", "max 100000\n"}}) == 3);
  CHECK(quota_with({{"proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/docker/1\n"},
                    {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "100000\n"},
                    {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "50000\n"},
                    {"sys/fs/cgroup/cpu/other/cpu.cfs_quota_us", "1000\n"},
                    {"sys/fs/cgroup/cpu/other/cpu.cfs_period_us", "50000\n"}}) == 2);
}

}  // namespace
}  // namespace simrun
