// The two halves of `compare`. Their partings are not yet sorted.
#pragma once

#include "engine/analysis/compare/comparison.hpp"

namespace simrun {

Comparison compare_runs(const StoredLog& a, const StoredLog& b, Allowance tolerance);
Comparison compare_sweeps(const StoredLog& a, const StoredLog& b, Allowance tolerance);

}  // namespace simrun
