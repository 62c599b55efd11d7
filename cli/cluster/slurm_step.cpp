#include "cli/cluster/slurm_step.hpp"

#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <string>

namespace simrun {
namespace {

// The process that Slurm started, of which this one is a descendant or the same.
struct SlurmTask {
  // Its parent calls itself "slurmstepd: [12.0]" or "slurmstepd: [12.batch]". This is that title,
  // or empty if it cannot be seen.
  std::string step_title;
  bool has_terminal = false;
};

SlurmTask inspect_task(const std::string& pid) {
  std::string line;
  if (pid.empty() || !std::getline(std::ifstream("/proc/" + pid + "/stat"), line)) return {};
  // These fields follow the program's name, which is in brackets and may hold anything.
  std::istringstream fields(line.substr(line.rfind(')') + 1));
  std::string state;
  std::string parent;
  std::string group;
  std::string session;
  long terminal = 0;
  fields >> state >> parent >> group >> session >> terminal;
  std::string title;
  std::getline(std::ifstream("/proc/" + parent + "/cmdline"), title, '\0');
  return {title.starts_with("slurmstepd: [") ? title : "", terminal != 0};
}

}  // namespace

std::string_view environment_variable(const char* name) {
  const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): nothing sets any
  return value == nullptr ? "" : value;
}

bool has_inherited_rank() {
  const std::string task_pid(environment_variable("SLURM_TASK_PID"));
  const SlurmTask task = inspect_task(task_pid);
  if (task.step_title.find(".batch]") != std::string::npos) return true;
  // `srun --pty` gives its terminal to rank 0. Steps that are started from there inherit the port.
  const std::string_view rank = environment_variable(
      environment_variable("SLURM_PROCID").empty() ? "PMI_RANK" : "SLURM_PROCID");
  if (environment_variable("SLURM_PTY_PORT").empty() || rank != "0") return false;
  // In doubt, as in a container, the whole sweep is run: that is slower at worst, and never lost.
  if (task.step_title.empty()) return true;
  return task_pid != std::to_string(getpid()) && task.has_terminal;
}

std::size_t tasks_on_node(std::string_view list, std::size_t node) {
  while (!list.empty()) {
    const std::string_view entry = list.substr(0, list.find(','));
    list.remove_prefix(std::min(entry.size() + 1, list.size()));
    const char* const end = entry.data() + entry.size();
    std::size_t tasks = 0;
    std::size_t nodes = 1;
    std::from_chars(entry.data(), end, tasks);
    if (const std::size_t times = entry.find("(x"); times != std::string_view::npos) {
      std::from_chars(entry.data() + times + 2, end, nodes);
    }
    if (node < nodes) return tasks;
    node -= nodes;
  }
  return 0;
}

}  // namespace simrun
