#include <fmt/core.h>

#include "engine/analysis/compare/kinds.hpp"
#include "engine/analysis/compare/values.hpp"
#include "engine/store/stored_sweep.hpp"

namespace simrun {

Comparison compare_sweeps(const StoredLog& a, const StoredLog& b, Allowance tolerance) {
  StoredSweep table_a(a);
  StoredSweep table_b(b);
  const auto cases = static_cast<Place>(std::min(a.header().cases, b.header().cases));
  Comparison result;
  const auto add_lone = [&](const StoredSweep::Column& column, const StoredLog& owner) {
    result.divergences.push_back({0, fmt::format("{}: only in {}", column.title, owner.path())});
  };
  for (StoredSweep::Column& column : table_a.columns()) {
    StoredSweep::Column* other = table_b.find(column.path);
    if (other == nullptr) {
      add_lone(column, a);
      continue;
    }
    ColumnComparer comparer(column.title, column.values, other->values, tolerance);
    for (Place index = 0; index < cases; ++index) comparer.add(index, index, index);
    comparer.report_to(result);
  }
  for (const StoredSweep::Column& column : table_b.columns()) {
    if (table_a.find(column.path) == nullptr) add_lone(column, b);
  }
  for (Place index = 0; index < cases; ++index) {
    const std::string reason_a = table_a.failure(index);
    const std::string reason_b = table_b.failure(index);
    if (reason_a == reason_b) continue;
    result.divergences.push_back(
        {index, fmt::format("failure: '{}' against '{}'", reason_a, reason_b)});
    break;
  }
  if (a.header().cases != b.header().cases) {
    result.divergences.push_back(
        {cases, fmt::format("length: {} against {} cases", a.header().cases, b.header().cases)});
    result.notes.push_back(fmt::format("lengths differ: compared the first {} cases", cases));
  }
  return result;
}

}  // namespace simrun
