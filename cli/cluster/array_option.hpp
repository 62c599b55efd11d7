// sbatch's --array, which concerns the shards alone and may name only tasks that are shards.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace simrun {

/// Recognises any spelling that sbatch takes: `--array=0-3`, `--arr=0-3`, `-a0-3`.
bool is_array_option(std::string_view option);

/// Throws InputError if `option` is an array option that names a task which is not a shard.
void check_array_option(std::string_view option, std::size_t shards);

/// One job array. Its task k runs shard `first_shard` + k.
struct JobArray {
  std::size_t first_shard;
  std::string option;  ///< The option for sbatch that lists its tasks.
  bool is_throttled;   ///< The option limits how many tasks run at once.
};

/// Splits the tasks of an array option into arrays whose tasks are all below `max_array_size`.
/// Precondition: the option has passed `check_array_option`.
std::vector<JobArray> split_array(std::string_view option, std::size_t max_array_size);

}  // namespace simrun
