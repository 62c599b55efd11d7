// The implementations of `compare` for two runs and for two sweeps. They leave the differences
// unsorted.
#pragma once

#include "engine/analysis/compare/comparison.hpp"

namespace simrun {

Comparison compare_runs(const StoredLog& a, const StoredLog& b, Allowance tolerance);
Comparison compare_sweeps(const StoredLog& a, const StoredLog& b, Allowance tolerance);

}  // namespace simrun
