// What a run comes to.
#pragma once

#include <string>
#include <vector>

#include "engine/scenario/check.hpp"

namespace simrun {

enum class RunStatus : std::uint8_t { Complete, Interrupted, Failed };
constexpr auto enum_names(RunStatus) { return name_list("complete", "interrupted", "failed"); }

struct Outcome {
  RunStatus status = RunStatus::Complete;
  std::string failure;  ///< why it failed
  Tick ticks = 0;
  std::vector<double> summary;  ///< for each of the schema's keys; NaN for a model not in use
  std::vector<CheckResult> checks;
  std::string digest;  ///< of a recorded run

  [[nodiscard]] bool passed() const {
    const auto has_passed = [](const CheckResult& check) { return check.passed; };
    return status == RunStatus::Complete && std::all_of(checks.begin(), checks.end(), has_passed);
  }
};

}  // namespace simrun
