// Comparing single stored values, and columns of them.
#pragma once

#include "engine/analysis/compare/comparison.hpp"

namespace simrun {

struct StoredValue {
  const StoredCell& cell;
  const std::byte* row;
};

/// Numbers agree within the tolerance; text and enums must be equal.
bool agree(StoredValue a, StoredValue b, Allowance tolerance);

/// Returns text such as "1 against 2".
std::string contrast(StoredValue a, StoredValue b);

/// Compares one signal or column of two files, value by value.
class ColumnComparer {
 public:
  /// The tables must outlive it.
  ColumnComparer(std::string name, StoredTable& a, StoredTable& b, Allowance tolerance)
      : a_(a), b_(b), tolerance_(tolerance), deviation_{std::move(name)} {}

  /// Precondition: places come in order.
  void add(Place place, std::size_t row_a, std::size_t row_b);

  void report_to(Comparison& comparison) const;

 private:
  StoredTable& a_;
  StoredTable& b_;
  Allowance tolerance_;
  Deviation deviation_;
  bool has_deviated_ = false;
  std::string first_values_;
};

}  // namespace simrun
