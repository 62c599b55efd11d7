// sbatch's --array, which concerns the shards alone and may name only tasks that are shards.
#pragma once

#include <cstddef>
#include <string_view>

namespace simrun {

/// Recognises any spelling that sbatch takes: `--array=0-3`, `--arr=0-3`, `-a0-3`.
bool is_array_option(std::string_view option);

/// Throws InputError if `option` is an array option that names a task which is not a shard.
void check_array_option(std::string_view option, std::size_t shards);

}  // namespace simrun
