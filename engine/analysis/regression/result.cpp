#include "engine/analysis/regression/result.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace simrun {

void TestResult::add_problem(TestStatus severity, std::string_view kind,
                             std::vector<std::string> lines) {
  if (lines.empty()) return;
  status = std::max(status, severity);
  remark += fmt::format("{}{}", remark.empty() ? "" : "; ", kind);
  std::ranges::move(lines, std::back_inserter(details));
}

Totals::Totals(const std::vector<TestResult>& results) {
  for (const TestResult& result : results) {
    failures += result.is_failure() ? 1 : 0;
    errors += result.is_error() ? 1 : 0;
    skipped += result.is_skipped ? 1 : 0;
    elapsed_s += result.elapsed_s;
    status = std::max(status, result.status);
  }
  passed = results.size() - failures - errors - skipped;
}

}  // namespace simrun
