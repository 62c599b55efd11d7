// The result of testing one scenario file, and the totals of many.
#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

namespace simrun {

/// The statuses are ordered from best to worst.
enum class TestStatus : std::uint8_t { Passed, Failed, BadInput, Unfinished };

/// Lines that say what is wrong, under a heading if they have one.
struct Findings {
  std::string heading;
  std::vector<std::string> lines;
  /// A brief report shows only this many of the lines.
  std::size_t leading = std::numeric_limits<std::size_t>::max();
};

enum class Detail : bool { Brief, All };

struct TestResult {
  std::string name;  ///< The file's path, as the user would type it.
  TestStatus status = TestStatus::Passed;
  bool is_skipped = false;
  std::string remark;  ///< A few words that sum up the result.
  std::vector<Findings> findings;
  double elapsed_s = 0;

  [[nodiscard]] bool is_failure() const { return status == TestStatus::Failed; }
  [[nodiscard]] bool is_error() const { return status > TestStatus::Failed; }

  /// Adds `kind` to the remark, and keeps the lines. Does nothing if there are no lines.
  void add_problem(TestStatus severity, std::string_view kind, std::vector<std::string> lines);
  void add_findings(TestStatus severity, std::string_view kind, Findings found);

  /// Returns the findings as lines of text, indented under their headings.
  [[nodiscard]] std::vector<std::string> details(Detail detail) const;
};

struct Totals {
  explicit Totals(const std::vector<TestResult>& results);

  std::size_t passed = 0;
  std::size_t failures = 0;
  std::size_t errors = 0;
  std::size_t skipped = 0;
  double elapsed_s = 0;
  TestStatus status = TestStatus::Passed;  ///< The worst status of any file.
};

}  // namespace simrun
