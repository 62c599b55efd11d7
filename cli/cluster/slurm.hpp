// `--slurm`: a job array of shards, and a job that merges them.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace simrun {

struct SlurmRequest {
  std::size_t shards;
  std::filesystem::path output;
  std::string arguments;  ///< what follows the program's name in each job, quoted for the shell
  std::vector<std::string> sbatch_options;
};

/// A shell script that holds the scripts of both jobs, and submits them.
std::string submission_script(const SlurmRequest& request);

/// Replaces this process with a shell that runs the script.
[[noreturn]] void submit(const std::string& script);

}  // namespace simrun
