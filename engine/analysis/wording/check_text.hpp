// The result of a check as a line of text.
#pragma once

#include <string>

#include "engine/scenario/check.hpp"

namespace simrun {

/// Returns a line such as "pass  motor_temp_c <= 80  (21.96)".
std::string describe_check(const Check& check, const CheckResult& result);

}  // namespace simrun
