// How two result files differ. Files are streamed, so memory does not grow with their length.
#pragma once

#include <optional>

#include "engine/analysis/compare/allowance.hpp"
#include "engine/store/stored_log.hpp"

namespace simrun {

/// A place is a tick of a run, or a case of a sweep.
using Place = std::int64_t;

struct Divergence {
  Place place;
  std::string what;  ///< "x_m: 1 against 2"
};

/// The largest difference in a signal, or in a sweep's column, whose values are not all equal.
struct Deviation {
  std::string name;
  double largest = 0;  ///< NaN where it cannot be measured: text, or NaN on one side
  Place largest_at = 0;
  /// The first place where the difference exceeds the tolerance.
  std::optional<Place> first_beyond;
};

struct Comparison {
  /// The first difference of each signal, message or column, earliest first.
  std::vector<Divergence> divergences;
  std::vector<Deviation> deviations;
  std::vector<std::string> other_differences;  ///< those with no place, such as the summary's
  std::vector<std::string> notes;              ///< what could not be compared

  [[nodiscard]] bool agrees() const { return divergences.empty() && other_differences.empty(); }
};

/// Throws InputError if a file is damaged, or if one is a run's and the other a sweep's.
Comparison compare(const StoredLog& a, const StoredLog& b, Allowance tolerance = {});

}  // namespace simrun
