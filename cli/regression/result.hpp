// What testing one file comes to.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cli/command.hpp"

namespace simrun {

struct TestResult {
  std::string name;  ///< the path, as the user would type it
  Exit status = Exit::Fine;
  bool is_skipped = false;
  std::string remark;                ///< a few words
  std::vector<std::string> details;  ///< a line for each thing that is wrong
  double elapsed_s = 0;

  [[nodiscard]] bool is_failure() const { return status == Exit::Failed; }
  [[nodiscard]] bool is_error() const { return status > Exit::Failed; }

  void add_problem(Exit severity, std::string_view kind, std::vector<std::string> lines);
};

struct Totals {
  explicit Totals(const std::vector<TestResult>& results);

  std::size_t passed = 0;
  std::size_t failures = 0;
  std::size_t errors = 0;
  std::size_t skipped = 0;
  double elapsed_s = 0;
  Exit status = Exit::Fine;  ///< the worst
};

/// `bytes` with all that is not UTF-8, and characters that XML forbids, written as \xNN.
std::string as_plain_text(std::string_view bytes);

/// The results in the JUnit XML that CI servers read.
std::string write_junit(const std::vector<TestResult>& results);

}  // namespace simrun
