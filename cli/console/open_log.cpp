#include "cli/console/open_log.hpp"

#include <sys/time.h>
#include <unistd.h>

#include <csignal>

#include "cli/console/exit_status.hpp"
#include "engine/store/hdf5_reading.hpp"

namespace simrun {
namespace {

// This is processor time, so a slow disk does not count. A normal read takes milliseconds.
constexpr timeval longest_read{3, 0};

[[noreturn]] void exit_damaged(const char* file) {
  for (const std::string_view part : {"error: ", file, " is damaged: HDF5 cannot read it\n"}) {
    std::ignore = write(STDERR_FILENO, part.data(), part.size());
  }
  _exit(static_cast<int>(Exit::BadInput));
}

void on_crash(int signal) {
  if (const char* file = h5::ReadInProgress::file) exit_damaged(file);
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

void on_timer(int /*signal*/) {
  static std::atomic<std::uint64_t> seen = 0;
  const std::uint64_t started = h5::ReadInProgress::started;
  const char* file = h5::ReadInProgress::file;
  if (seen.exchange(started) == started && file != nullptr) exit_damaged(file);
}

void handle(int signal, void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_ONSTACK | SA_RESTART;
  sigaction(signal, &action, nullptr);
}

void guard_reads() {
  static std::array<char, 65'536> spare_stack;  // The handler needs it after a stack overflow.
  const stack_t stack{spare_stack.data(), 0, spare_stack.size()};
  sigaltstack(&stack, nullptr);
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGABRT}) handle(signal, on_crash);
  handle(SIGVTALRM, on_timer);
  const itimerval timer{longest_read, longest_read};
  setitimer(ITIMER_VIRTUAL, &timer, nullptr);
}

}  // namespace

StoredLog open_log(const std::string& path) {
  guard_reads();
  return StoredLog(path);
}

std::string kind_of_result(const std::string& path) {
  std::error_code absent;
  if (!std::filesystem::is_regular_file(path, absent)) return {};
  guard_reads();
  try {
    const h5::Handle file = h5::open_file(path);
    return h5::reading(path, "/", [&] { return h5::text_attribute(file, "kind"); });
  } catch (const InputError&) {
    return {};
  }
}

void refuse_to_replace(const StoredLog& log, const std::filesystem::path& output) {
  const std::string extension = output.extension();
  for (const std::string tag : {"", ".interrupted", ".failed"}) {
    const auto name = std::filesystem::path(output).replace_extension(tag + extension);
    std::error_code absent;
    if (std::filesystem::equivalent(log.path(), name, absent)) {
      throw InputError(output.string() + " could replace the log being read; name another file");
    }
  }
}

}  // namespace simrun
