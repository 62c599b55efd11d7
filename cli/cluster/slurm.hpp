// `--slurm`: a job array of shards, and a job that merges them.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace simrun {

/// Slurm's own default for MaxArraySize.
inline constexpr std::size_t usual_max_array_size = 1001;

/// Asks the cluster how many tasks an array may have. If it does not say, the usual size is taken.
std::size_t ask_max_array_size();

struct SlurmRequest {
  std::size_t shards;
  std::filesystem::path output;
  std::string arguments;  ///< what follows the program's name in each job, quoted for the shell
  std::vector<std::string> sbatch_options;
  std::size_t max_array_size = usual_max_array_size;
};

/// A shell script that holds the scripts of the jobs, and submits them.
std::string submission_script(const SlurmRequest& request);

/// Replaces this process with a shell that runs the script.
[[noreturn]] void submit(const std::string& script);

}  // namespace simrun
