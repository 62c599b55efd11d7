#include "cli/cluster/slurm.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include "cli/cluster/array_option.hpp"
#include "cli/cluster/launcher.hpp"
#include "cli/console/shell.hpp"
#include "engine/core/error.hpp"

namespace simrun {
namespace {

namespace fs = std::filesystem;

// `afterany` lets the merge run, and make up for them, when shards have died.
constexpr std::string_view script_form = R"script(#!/bin/sh
# Submits a sweep: an array of {shards} shards, then a job that runs what is missing and merges.

shard_script() {{
  cat <<'{end}'
#!/bin/sh
#SBATCH --job-name=simrun-shard
#SBATCH --array=0-{last}
cd {here} || exit 3
exec {command} --shard "$SLURM_ARRAY_TASK_ID/{shards}"
{end}
}}

merge_script() {{
  cat <<'{end}'
#!/bin/sh
#SBATCH --job-name=simrun-merge
cd {here} || exit 3
unset {launcher_variables}
exec {command}
{end}
}}

fail() {{
  printf 'error: %s\n' "$1" >&2
  exit 3
}}

command -v sbatch >/dev/null || fail "there is no sbatch here; --dry-run prints the script"
folder={folder}
mkdir -p "$folder" || exit 3
shards=$(shard_script | sbatch --parsable {shard_output}{shard_options}) ||
  fail "sbatch refused the job array"
shards=${{shards%%;*}}
merge=$(merge_script | sbatch --parsable {merge_output}{merge_options} --dependency="afterany:$shards") ||
  fail "sbatch refused the merge job; when job $shards is done, run the sweep without --slurm"
printf 'submitted job %s ({shards} shards) and job %s (merge); they print to %s\n' \
  "$shards" "${{merge%%;*}}" "$folder"
)script";

// Slurm expands % in this path. A backslash turns that off, and is itself dropped unless doubled.
std::string output_option(const fs::path& folder, std::string_view pattern,
                          std::string_view plain_name) {
  const std::string path = folder.string();
  const bool has_backslash = path.find('\\') != std::string::npos;
  std::string escaped;
  for (const char letter : path)
    escaped.append(letter == (has_backslash ? '\\' : '%') ? 2 : 1, letter);
  return shell_quoted(
             fmt::format("--output={}/{}", escaped, has_backslash ? plain_name : pattern)) +
         (has_backslash ? " --open-mode=append" : "");
}

}  // namespace

std::string submission_script(const SlurmRequest& request) {
  const std::string here = shell_quoted(fs::current_path().string());
  const std::string command =
      shell_quoted(fs::read_symlink("/proc/self/exe").string()) + " " + request.arguments;
  const fs::path folder = fs::absolute(request.output).string() + ".slurm";
  std::string end = "END";
  while ((here + command).find('\n' + end) != std::string::npos) end += '_';
  std::string shard_options;
  std::string merge_options;
  for (const std::string& option : request.sbatch_options) {
    shard_options += " " + shell_quoted(option);
    if (!is_array_option(option)) merge_options += " " + shell_quoted(option);
  }
  return fmt::format(
      script_form, fmt::arg("shards", request.shards), fmt::arg("last", request.shards - 1),
      fmt::arg("end", end), fmt::arg("here", here), fmt::arg("command", command),
      fmt::arg("launcher_variables", launcher_variables()),
      fmt::arg("folder", shell_quoted(folder.string())),
      fmt::arg("shard_output", output_option(folder, "shard-%A-%a.out", "shards.out")),
      fmt::arg("merge_output", output_option(folder, "merge-%j.out", "merge.out")),
      fmt::arg("shard_options", shard_options), fmt::arg("merge_options", merge_options));
}

void submit(const std::string& script) {
  execl("/bin/sh", "sh", "-c", script.c_str(), nullptr);
  throw SystemError("cannot start /bin/sh: " + std::generic_category().message(errno));
}

}  // namespace simrun
