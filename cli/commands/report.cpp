#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "cli/commands/command.hpp"
#include "engine/core/data_folder.hpp"
#include "engine/core/error.hpp"

namespace simrun {
namespace {

using Words = std::vector<std::string>;

// Python looks in the current folder first, where a user's numpy.py would shadow the real one.
// Its -I would prevent that, but would also hide what `pip install --user` has installed.
constexpr const char* set_search_path =
    "import os, sys\n"
    "others = [p for p in sys.path if os.path.realpath(p) != os.path.realpath('.')]\n"
    "sys.path[:] = [sys.argv.pop(1)] + others\n";

constexpr const char* look_for_modules =
    "from importlib.util import find_spec\n"
    "sys.exit(not all(map(find_spec, ['tomllib', 'h5py', 'matplotlib'])))\n";

constexpr const char* write_report =
    "from simrun.report.command import main\n"
    "sys.exit(main(sys.argv[1:]))\n";

Words python_command(const std::string& python, const char* code) {
  // -B: caches beside an installed package would outlive it.
  return {python, "-B", "-c", std::string(set_search_path) + code, data_folder() / "python"};
}

std::vector<char*> as_argv(Words& words) {
  std::vector<char*> argv(words.size() + 1, nullptr);
  for (std::size_t index = 0; index < words.size(); ++index) argv[index] = words[index].data();
  return argv;
}

bool succeeds_quietly(Words command) {
  const std::vector<char*> argv = as_argv(command);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
  }
  pid_t child = 0;
  const int error = posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  int status = 0;
  return error == 0 && waitpid(child, &status, 0) == child && status == 0;
}

std::string find_python() {
  const char* const chosen = std::getenv("SIMRUN_PYTHON");  // NOLINT(concurrency-mt-unsafe)
  const bool is_chosen = chosen != nullptr && *chosen != '\0';
  for (const std::string& python :
       is_chosen ? Words{chosen} : Words{"/usr/bin/python3", "python3"}) {
    if (succeeds_quietly(python_command(python, look_for_modules))) return python;
  }
  throw SystemError("reports need Python 3.11 or later with h5py and matplotlib, and " +
                    (is_chosen ? "SIMRUN_PYTHON (" + std::string(chosen) + ") is not one"
                               : "neither /usr/bin/python3 nor python3 is one") +
                    "; install python3-h5py and python3-matplotlib, or set SIMRUN_PYTHON");
}

class ReportCommand final : public Command {
  void declare(Arguments& arguments) override {
    arguments.describe("Write an HTML page for a run, several runs, a sweep or a fit",
                       "  simrun report results/ramp.h5\n"
                       "  simrun report before.h5 after.h5 -o change.html\n"
                       "  simrun report results/ramp.h5 --figures figures --format pdf");
    arguments.required("FILE", files_,
                       "The logs of up to six runs, or the file of one sweep or fit");
    arguments.optional("-o,--output", output_, "OUT.html", "The page; else the first FILE's name");
    arguments.optional("--figures", figures_, "DIR", "Also write each figure into this folder");
    arguments.optional("--format", format_, "FORMAT",
                       "Of those figures: png, svg or pdf; else png");
  }

  /// Replaces this process with Python, so that signals and the exit status need no forwarding.
  Exit execute(const Simulator& /*simulator*/) override {
    Words command = python_command(find_python(), write_report);
    command.push_back(std::string("--program=") + program_invocation_short_name);
    if (!output_.empty()) command.push_back("--output=" + output_);
    if (!figures_.empty()) command.push_back("--figures=" + figures_);
    if (!format_.empty()) command.push_back("--format=" + format_);
    command.emplace_back("--");
    command.insert(command.end(), files_.begin(), files_.end());
    const std::vector<char*> argv = as_argv(command);
    execvp(argv[0], argv.data());
    throw SystemError("cannot start " + command[0] + ": " + std::generic_category().message(errno));
  }

  Words files_;
  std::string output_;
  std::string figures_;
  std::string format_;
};

}  // namespace

std::unique_ptr<Command> report_command() { return std::make_unique<ReportCommand>(); }

}  // namespace simrun
