// What srun or mpirun tells a process through its environment. No MPI library is needed for it.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "engine/sweep/share.hpp"

namespace simrun {

inline constexpr std::size_t max_shards = 1'000'000;

/// Parses "I/N". Throws InputError.
Shard read_shard(std::string_view text);

/// Returns this process's rank as a shard, or nothing if it is the only rank or no launcher started
/// it. Throws InputError.
std::optional<Shard> shard_from_launcher();

/// Returns the names of the environment variables that make a process take itself for a rank,
/// separated by spaces.
std::string launcher_variables();

/// The cores that this process may use within its quota, less those that belong to other ranks or
/// jobs.
std::size_t default_threads();

}  // namespace simrun
