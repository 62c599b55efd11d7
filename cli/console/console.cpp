#include "cli/console/console.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cmath>

namespace simrun {
namespace {

constexpr auto redraw_interval = std::chrono::milliseconds(250);

bool is_terminal() {
  static const bool answer = isatty(STDERR_FILENO) != 0;
  return answer;
}

// Starts over on the line, where progress may stand. A closed standard error is no reason to stop.
void rewrite_line(const std::string& text) {
  std::fputs(((is_terminal() ? "\r\x1b[K" : "") + text).c_str(), stderr);
}

}  // namespace

std::string printable(std::string_view text) {
  std::string shown;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    const bool is_control = (byte < ' ' && c != '\n') || byte == 0x7f;
    shown += is_control ? fmt::format("\\x{:02x}", byte) : std::string(1, c);
  }
  return shown;
}

void print_error(std::string_view text) { rewrite_line("error: " + printable(text) + '\n'); }

void print_warning(std::string_view text) { rewrite_line("warning: " + printable(text) + '\n'); }

void print_warnings(const Warnings& warnings) {
  for (const std::string& warning : warnings) print_warning(warning);
}

std::string describe_duration(double seconds) {
  if (seconds < 1) return fmt::format("{:.0f} ms", seconds * 1000);
  const long whole = std::lround(seconds);
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {} s", whole / 60, whole % 60);
  return fmt::format("{} h {} min", whole / 3600, whole / 60 % 60);
}

Progress::Progress(double total, std::string_view unit) : total_(total), unit_(unit) {}

Progress::~Progress() {
  if (shown_ != start_) rewrite_line("");
}

void Progress::show(double done) {
  if (!is_terminal() || done <= 0 || Clock::now() - shown_ < redraw_interval) return;
  shown_ = Clock::now();
  const double rate = done / std::chrono::duration<double>(shown_ - start_).count();
  rewrite_line(fmt::format("{:3.0f} %  {:.0f} of {:.0f} {}, {:.0f} a second, {} left",
                           100 * done / total_, done, total_, unit_, rate,
                           describe_duration((total_ - done) / rate)));
}

}  // namespace simrun
