#include "engine/analysis/compare/comparison.hpp"

#include <fmt/core.h>

#include "engine/analysis/compare/kinds.hpp"
#include "engine/core/error.hpp"

namespace simrun {

Comparison compare(const StoredLog& a, const StoredLog& b, Allowance tolerance) {
  const bool is_sweep = a.header().is_sweep;
  if (is_sweep != b.header().is_sweep) {
    throw InputError(fmt::format("{} holds a sweep and {} a run; they cannot be compared",
                                 (is_sweep ? a : b).path(), (is_sweep ? b : a).path()));
  }
  Comparison result = is_sweep ? compare_sweeps(a, b, tolerance) : compare_runs(a, b, tolerance);
  std::stable_sort(result.divergences.begin(), result.divergences.end(),
                   [](const Divergence& x, const Divergence& y) { return x.place < y.place; });
  if (a.header().status != b.header().status) {
    result.other_differences.push_back(fmt::format(
        "status: {} against {}", name_of(a.header().status), name_of(b.header().status)));
  }
  return result;
}

}  // namespace simrun
