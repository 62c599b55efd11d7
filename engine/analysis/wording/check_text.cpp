#include "engine/analysis/wording/check_text.hpp"

#include <fmt/core.h>

namespace simrun {

std::string describe_check(const Check& check, const CheckResult& result) {
  return fmt::format(
      "{}  {}  ({})", result.passed ? "pass" : "FAIL", check.describe(),
      is_set(result.value) ? fmt::format("{:.10g}", result.value) : "never happened");
}

}  // namespace simrun
