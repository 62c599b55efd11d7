#include "cli/console/console.hpp"

#include <unistd.h>

#include <cstdio>

namespace simrun {

bool is_stderr_terminal() {
  static const bool answer = isatty(STDERR_FILENO) != 0;
  return answer;
}

// This uses fputs because fmt::print would throw if standard error were closed.
void rewrite_line(const std::string& text) {
  std::fputs(((is_stderr_terminal() ? "\r\x1b[K" : "") + text).c_str(), stderr);
}

void print_error(std::string_view text) { rewrite_line("error: " + printable(text) + '\n'); }

void print_warning(std::string_view text) { rewrite_line("warning: " + printable(text) + '\n'); }

void print_warnings(const Warnings& warnings) {
  for (const std::string& warning : warnings) print_warning(warning);
}

}  // namespace simrun
