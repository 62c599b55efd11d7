#include "cli/cluster/launcher.hpp"

#include <fmt/core.h>
#include <sched.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <thread>

#include "cli/cluster/slurm_step.hpp"
#include "engine/core/error.hpp"
#include "engine/core/names.hpp"
#include "engine/sweep/cpu_quota.hpp"

namespace simrun {
namespace {

struct Launcher {
  const char* rank;
  const char* ranks;
  const char* ranks_on_node;
};

// MPI comes first, as mpirun starts its own daemons with srun. Slurm's count is that of the step:
// a batch script has SLURM_PROCID and SLURM_NTASKS too, yet runs only once.
constexpr std::array launchers{
    Launcher{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_LOCAL_SIZE"},
    Launcher{"PMI_RANK", "PMI_SIZE", "MPI_LOCALNRANKS"},
    Launcher{"SLURM_PROCID", "SLURM_STEP_NUM_TASKS", "SLURM_STEP_TASKS_PER_NODE"},
};

std::optional<std::size_t> whole_number(std::string_view text) {
  std::size_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size()) return {};
  return number;
}

std::optional<Shard> shard_of(std::string_view index_text, std::string_view count_text) {
  const auto index = whole_number(index_text);
  const auto count = whole_number(count_text);
  if (!index || !count || *index >= *count || *count > max_shards) return {};
  return Shard{*index, *count};
}

// With --mpi=pmi2, srun sets the variables of PMI too, all but the count on the node.
bool is_set_by_srun(const Launcher& launcher) {
  if (&launcher == &launchers.back()) return true;
  return std::string_view(launcher.rank) == "PMI_RANK" &&
         environment_variable(launcher.ranks_on_node).empty() &&
         (!environment_variable("SLURM_PTY_PORT").empty() ||
          environment_variable(launcher.ranks) == environment_variable(launchers.back().ranks));
}

bool is_inherited(const Launcher& launcher) {
  return is_set_by_srun(launcher) && has_inherited_rank();
}

std::size_t ranks_on_node() {
  for (const Launcher& launcher : launchers) {
    // Slurm lists the counts of all nodes, and the others give only that of this one.
    const std::size_t node = &launcher == &launchers.back()
                                 ? whole_number(environment_variable("SLURM_NODEID")).value_or(0)
                                 : 0;
    const std::size_t ranks = tasks_on_node(environment_variable(launcher.ranks_on_node), node);
    if (ranks > 0 && !is_inherited(launcher)) return ranks;
  }
  return 1;
}

}  // namespace

Shard read_shard(std::string_view text) {
  const std::size_t slash = text.find('/');
  if (slash != std::string_view::npos) {
    if (const auto shard = shard_of(text.substr(0, slash), text.substr(slash + 1))) return *shard;
  }
  throw InputError(fmt::format("--shard must be I/N, with I from 0 to N-1 and N at most {}, not {}",
                               max_shards, in_quotes(text)));
}

std::optional<Shard> shard_from_launcher() {
  for (const Launcher& launcher : launchers) {
    const std::string_view rank = environment_variable(launcher.rank);
    const std::string_view ranks = environment_variable(launcher.ranks);
    if (rank.empty() || ranks.empty() || is_inherited(launcher)) continue;
    const std::optional<Shard> shard = shard_of(rank, ranks);
    if (!shard) {
      throw InputError(fmt::format("{}={} and {}={} name no rank; give --shard I/N", launcher.rank,
                                   rank, launcher.ranks, ranks));
    }
    return shard->count == 1 ? std::nullopt : shard;
  }
  return {};
}

std::string launcher_variables() {
  std::string names;
  for (const Launcher& launcher : launchers) {
    names +=
        fmt::format("{}{} {}", names.empty() ? "" : " ", launcher.ranks, launcher.ranks_on_node);
  }
  return names;
}

std::size_t default_threads() {
  const std::size_t online = std::thread::hardware_concurrency();
  cpu_set_t cores;
  const std::size_t allowed =
      sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : online;
  // Launchers do not always bind, and then each rank is allowed the whole node.
  const std::size_t on_node =
      whole_number(environment_variable("SLURM_CPUS_ON_NODE")).value_or(online);
  const std::size_t shared = std::min(on_node, cpu_quota().value_or(on_node));
  return std::max<std::size_t>(std::min(allowed, shared / ranks_on_node()), 1);
}

}  // namespace simrun
