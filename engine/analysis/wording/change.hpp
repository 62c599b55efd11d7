// How a number changed from one run to another, and which such changes matter most.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "engine/scenario/tolerance.hpp"

namespace simrun {

/// NaN stands for something that did not happen.
struct ValueChange {
  double old = 0;
  double now = 0;

  /// The size is infinite if only one of the two is NaN.
  [[nodiscard]] double size() const;

  [[nodiscard]] bool exceeds(const Tolerance& tolerance) const;

  /// Returns text such as "100 -> 107 (+7 rpm, +7 %)", with as many digits as it takes to tell the
  /// two apart.
  [[nodiscard]] std::string describe(std::string_view unit, const Tolerance& tolerance = {}) const;
};

/// A key of the summary in two runs.
struct SummaryChange {
  std::string_view name;
  std::string_view unit;
  ValueChange change;
  Tolerance tolerance;
};

/// Returns a line for each key that exceeds its tolerance, largest relative change first. Give the
/// unchanged keys too, as they show what counts as small in their unit.
std::vector<std::string> describe_largest_first(const std::vector<SummaryChange>& summary);

}  // namespace simrun
