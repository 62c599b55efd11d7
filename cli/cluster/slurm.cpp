#include "cli/cluster/slurm.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <memory>

#include "cli/cluster/array_option.hpp"
#include "cli/cluster/launcher.hpp"
#include "cli/console/shell.hpp"
#include "engine/core/error.hpp"

namespace simrun {
namespace {

namespace fs = std::filesystem;

// `afterany` lets the merge run, and make up for them, when shards have died.
constexpr std::string_view script_form = R"script(#!/bin/sh
# Submits a sweep: {shards} shards in job arrays, then a job that runs what is missing and merges.

shard_script() {{
  printf '#!/bin/sh\n#SBATCH --job-name=simrun-shard\nfirst=%s\n' "$1"
  cat <<'{end}'
cd {here} || exit 3
exec {command} --shard "$((first + SLURM_ARRAY_TASK_ID))/{shards}"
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

# Submits standard input, and sets $job. Where sbatch chose among clusters, it names the one, and
# all later jobs must go there too: a job cannot depend on one of another cluster.
submit() {{
  answer=$(sbatch --parsable "$@" ${{cluster:+"--clusters=$cluster"}}) || return
  job=${{answer%%;*}}
  case $answer in *\;*) cluster=${{answer#*;}} ;; esac
  case $job in '' | *[!0-9]*) printf 'sbatch gave no job number\n' >&2 && return 1 ;; esac
}}

# Takes the shard of the array's task 0, and then options for sbatch.
submit_shards() {{
  first=$1
  shift
  submit {shard_output}{options} "$@" <<END ||
$(shard_script "$first")
END
    fail "sbatch refused the job array${{shards:+; cancel job $shards, or let it save its work}}"
  shards=${{shards:+$shards:}}$job
}}

command -v sbatch >/dev/null || fail "there is no sbatch here; --dry-run prints the script"
folder={folder}
mkdir -p "$folder" || exit 3
shards='' cluster=''
{arrays}submit {merge_output}{options} --dependency="afterany:$shards" <<END ||
$(merge_script)
END
  fail "sbatch refused the merge job; when job $shards is done, run the sweep without --slurm"
printf 'submitted job %s ({shards} shards) and job %s (merge); they print to %s\n' \
  "$shards" "$job" "$folder"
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

// With --quiet or -Q, sbatch does not print the job's number, which the merge has to wait for.
std::string without_quiet(std::string option) {
  if (option.starts_with("--qu") && std::string_view("--quiet").starts_with(option)) return {};
  // Short flags can be joined, as in -HQ.
  const std::size_t flags_end = std::min(option.find_first_not_of("HOQsvW", 1), option.size());
  const auto flags = option.begin() + static_cast<std::ptrdiff_t>(flags_end);
  option.erase(std::remove(option.begin(), flags, 'Q'), flags);
  return option == "-" ? "" : option;
}

// A limit on the tasks at once holds for one array, so such arrays run one after another.
std::string array_lines(const std::vector<JobArray>& arrays) {
  std::string lines;
  for (const JobArray& array : arrays) {
    const bool waits = array.is_throttled && !lines.empty();
    lines += fmt::format("submit_shards {} {}{}\n", array.first_shard, shell_quoted(array.option),
                         waits ? R"( --dependency="afterany:$job")" : "");
  }
  return lines;
}

// Returns the number that follows `name` in Slurm's configuration, or 0.
std::size_t setting(const std::string& configuration, std::string_view name) {
  const std::size_t place = configuration.find(name);
  if (place == std::string::npos) return 0;
  const std::size_t digits = configuration.find_first_not_of(" =", place + name.size());
  return std::strtoul(&configuration[std::min(digits, configuration.size())], nullptr, 10);
}

}  // namespace

std::size_t ask_max_array_size() {
  struct Close {
    void operator()(std::FILE* stream) const { pclose(stream); }
  };
  // NOLINTNEXTLINE(cert-env33-c): the command is a constant
  const std::unique_ptr<std::FILE, Close> output(popen("scontrol show config 2>/dev/null", "r"));
  std::string configuration;
  std::array<char, 4096> line{};
  while (output && std::fgets(line.data(), line.size(), output.get()) != nullptr) {
    configuration += line.data();
  }
  const std::size_t by_index = setting(configuration, "MaxArraySize");
  const std::size_t by_count = setting(configuration, "max_array_tasks");
  const std::size_t size = by_index > 0 ? by_index : usual_max_array_size;
  return by_count > 0 ? std::min(size, by_count) : size;
}

std::string submission_script(const SlurmRequest& request) {
  const std::string here = shell_quoted(fs::current_path().string());
  const std::string command =
      shell_quoted(fs::read_symlink("/proc/self/exe").string()) + " " + request.arguments;
  const fs::path folder = fs::absolute(request.output).string() + ".slurm";
  std::string end = "END";
  while ((here + command).find('\n' + end) != std::string::npos) end += '_';
  std::string array = fmt::format("--array=0-{}", request.shards - 1);
  std::string options;
  for (const std::string& option : request.sbatch_options) {
    if (is_array_option(option)) {
      array = option;
    } else if (const std::string kept = without_quiet(option); !kept.empty()) {
      options += " " + shell_quoted(kept);
    }
  }
  return fmt::format(
      script_form, fmt::arg("shards", request.shards),
      fmt::arg("arrays", array_lines(split_array(array, request.max_array_size))),
      fmt::arg("end", end), fmt::arg("here", here), fmt::arg("command", command),
      fmt::arg("launcher_variables", launcher_variables()),
      fmt::arg("folder", shell_quoted(folder.string())),
      fmt::arg("shard_output", output_option(folder, "shard-%A-%a.out", "shards.out")),
      fmt::arg("merge_output", output_option(folder, "merge-%j.out", "merge.out")),
      fmt::arg("options", options));
}

void submit(const std::string& script) {
  execl("/bin/sh", "sh", "-c", script.c_str(), nullptr);
  throw SystemError("cannot start /bin/sh: " + std::generic_category().message(errno));
}

}  // namespace simrun
