#include "engine/analysis/regression/result.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace simrun {

void TestResult::add_problem(TestStatus severity, std::string_view kind,
                             std::vector<std::string> lines) {
  add_findings(severity, kind, {.lines = std::move(lines)});
}

void TestResult::add_findings(TestStatus severity, std::string_view kind, Findings found) {
  if (found.lines.empty()) return;
  status = std::max(status, severity);
  remark += fmt::format("{}{}", remark.empty() ? "" : "; ", kind);
  findings.push_back(std::move(found));
}

std::vector<std::string> TestResult::details(Detail detail) const {
  std::vector<std::string> text;
  for (const auto& [heading, lines, leading] : findings) {
    const std::string indent = heading.empty() ? "" : "  ";
    if (!heading.empty()) text.push_back(heading + ":");
    // A single line takes no more room than saying that it was left out.
    const bool is_cut =
        detail == Detail::Brief && lines.size() - std::min(leading, lines.size()) > 1;
    const std::size_t shown = is_cut ? leading : lines.size();
    for (std::size_t index = 0; index < shown; ++index) text.push_back(indent + lines[index]);
    if (is_cut)
      text.push_back(fmt::format("{}and {} more, which --all lists", indent, lines.size() - shown));
  }
  return text;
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
