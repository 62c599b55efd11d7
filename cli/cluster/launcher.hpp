// What srun or mpirun tells a process through its environment. No MPI library is needed for it.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "engine/sweep/share.hpp"

namespace simrun {

inline constexpr std::size_t max_shards = 1'000'000;

/// "I/N". Throws InputError.
Shard read_shard(std::string_view text);

/// Nothing for a lone rank, or for a process that no launcher started. Throws InputError.
std::optional<Shard> shard_from_launcher();

/// Without these variables, which stand between spaces, no process takes itself for a rank.
std::string launcher_variables();

/// The cores that this process may use, less those that belong to other ranks or jobs.
std::size_t default_threads();

}  // namespace simrun
