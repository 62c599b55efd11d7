// Standard error: errors, warnings and progress. Results go to standard output.
#pragma once

#include <chrono>
#include <string>
#include <string_view>

#include "engine/input/text.hpp"

namespace simrun {

/// Users' text with control characters made visible, so that it cannot drive a terminal.
std::string printable(std::string_view text);

void print_error(std::string_view text);
void print_warning(std::string_view text);
void print_warnings(const Warnings& warnings);

/// "850 ms", "12 s", "3 min 20 s", "2 h 5 min".
std::string describe_duration(double seconds);

/// A line that rewrites itself. It shows only on a terminal, and only once work has taken a while.
class Progress {
 public:
  /// `unit` names what is counted, in the plural.
  Progress(double total, std::string_view unit);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void show(double done);

 private:
  using Clock = std::chrono::steady_clock;

  double total_;
  std::string unit_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point shown_ = start_;
};

}  // namespace simrun
