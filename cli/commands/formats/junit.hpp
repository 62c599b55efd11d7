// The results of `simrun test` in the JUnit XML format that CI servers read.
#pragma once

#include "engine/analysis/regression/result.hpp"

namespace simrun {

std::string write_junit(const std::vector<TestResult>& results);

}  // namespace simrun
