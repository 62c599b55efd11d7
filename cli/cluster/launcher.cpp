#include "cli/cluster/launcher.hpp"

#include <fmt/core.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdlib>
#include <thread>

#include "engine/core/error.hpp"
#include "engine/core/names.hpp"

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

std::string_view variable(const char* name) {
  const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): nothing sets any
  return value == nullptr ? "" : value;
}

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

// Slurm lists all nodes, as in "4(x2),3", and fills the first ones first.
std::size_t ranks_on_node() {
  for (const Launcher& launcher : launchers) {
    const std::string_view text = variable(launcher.ranks_on_node);
    const auto ranks = whole_number(text.substr(0, text.find_first_of("(,")));
    if (ranks && *ranks > 0) return *ranks;
  }
  return 1;
}

// `srun --pty bash` gives its terminal to rank 0, and what is typed there runs once.
bool is_in_slurm_shell() {
  return !variable("SLURM_PTY_PORT").empty() && isatty(STDIN_FILENO) != 0;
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
    const std::string_view rank = variable(launcher.rank);
    const std::string_view ranks = variable(launcher.ranks);
    if (rank.empty() || ranks.empty()) continue;
    const std::optional<Shard> shard = shard_of(rank, ranks);
    if (!shard) {
      throw InputError(fmt::format("{}={} and {}={} name no rank; give --shard I/N", launcher.rank,
                                   rank, launcher.ranks, ranks));
    }
    const bool is_typed = &launcher == &launchers.back() && is_in_slurm_shell();
    return shard->count == 1 || is_typed ? std::nullopt : shard;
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
  const std::size_t on_node = whole_number(variable("SLURM_CPUS_ON_NODE")).value_or(online);
  return std::max<std::size_t>(std::min(allowed, on_node / ranks_on_node()), 1);
}

}  // namespace simrun
