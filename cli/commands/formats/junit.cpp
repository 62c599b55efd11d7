#include "cli/commands/formats/junit.hpp"

#include <fmt/format.h>

#include "engine/input/printable.hpp"

namespace simrun {
namespace {

std::string xml_text(std::string_view bytes) {
  std::string text;
  for (const char c : as_plain_text(bytes)) {
    const bool is_special = std::string_view("<>&\"\n").find(c) != std::string_view::npos;
    text += is_special ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c);
  }
  return text;
}

std::string write_case(const TestResult& result) {
  const std::string head =
      fmt::format(R"(    <testcase classname="simrun" name="{}" time="{:.3f}")",
                  xml_text(result.name), result.elapsed_s);
  if (result.status == TestStatus::Passed && !result.is_skipped) return head + "/>\n";
  const std::string_view problem = result.is_error() ? "error" : "failure";
  return fmt::format("{0}>\n      <{1} message=\"{2}\">{3}</{1}>\n    </testcase>\n", head,
                     result.is_skipped ? "skipped" : problem, xml_text(result.remark),
                     xml_text(fmt::format("{}", fmt::join(result.details(Detail::All), "\n"))));
}

}  // namespace

std::string write_junit(const std::vector<TestResult>& results) {
  const Totals totals(results);
  const std::string counts =
      fmt::format(R"(name="simrun" tests="{}" failures="{}" errors="{}" time="{:.3f}")",
                  results.size(), totals.failures, totals.errors, totals.elapsed_s);
  std::string xml = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<testsuites {0}>\n  <testsuite {0} skipped=\"{1}\">\n",
      counts, totals.skipped);
  for (const TestResult& result : results) xml += write_case(result);
  return xml + "  </testsuite>\n</testsuites>\n";
}

}  // namespace simrun
