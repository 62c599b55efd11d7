#include "cli/regression/result.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cli/console/console.hpp"

namespace simrun {
namespace {

std::size_t character_bytes(unsigned char lead) {
  if (lead < 0xc0) return 1;
  if (lead < 0xe0) return 2;
  return lead < 0xf0 ? 3 : 4;
}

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
  if (result.status == Exit::Fine && !result.is_skipped) return head + "/>\n";
  const std::string_view problem = result.is_error() ? "error" : "failure";
  return fmt::format("{0}>\n      <{1} message=\"{2}\">{3}</{1}>\n    </testcase>\n", head,
                     result.is_skipped ? "skipped" : problem, xml_text(result.remark),
                     xml_text(fmt::format("{}", fmt::join(result.details, "\n"))));
}

}  // namespace

void TestResult::add_problem(Exit severity, std::string_view kind, std::vector<std::string> lines) {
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

std::string as_plain_text(std::string_view bytes) {
  std::string text;
  while (!bytes.empty()) {
    const auto lead = static_cast<unsigned char>(bytes[0]);
    const std::string_view character = bytes.substr(0, character_bytes(lead));
    const bool is_allowed = is_utf8(character) && character != "\ufffe" && character != "\uffff";
    text += is_allowed ? printable(character) : fmt::format("\\x{:02x}", lead);
    bytes.remove_prefix(is_allowed ? character.size() : 1);
  }
  return text;
}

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
