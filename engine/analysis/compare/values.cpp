#include "engine/analysis/compare/values.hpp"

#include <cstring>

namespace simrun {

bool agree(StoredValue a, StoredValue b, Allowance tolerance) {
  const bool is_alike =
      a.cell.kind == b.cell.kind && a.cell.size == b.cell.size && a.cell.names == b.cell.names;
  if (is_alike && std::memcmp(a.row + a.cell.offset, b.row + b.cell.offset, a.cell.size) == 0) {
    return true;
  }
  // As doubles, large integers that differ could seem equal.
  const bool is_measured = !tolerance.is_exact() || a.cell.kind == Type::Kind::Float;
  if (a.cell.is_number() && b.cell.is_number() && is_measured) {
    return tolerance.accepts(a.cell.number(a.row), b.cell.number(b.row));
  }
  return a.cell.text(a.row) == b.cell.text(b.row);
}

std::string contrast(StoredValue a, StoredValue b) {
  const auto show = [](StoredValue value) {
    const std::string text = value.cell.text(value.row);
    return value.cell.kind == Type::Kind::Text ? "'" + text + "'" : text;
  };
  return show(a) + " against " + show(b);
}

void ColumnComparer::add(Place place, std::size_t row_a, std::size_t row_b) {
  const StoredValue a{a_.cells()[0], a_.row(row_a)};
  const StoredValue b{b_.cells()[0], b_.row(row_b)};
  if (agree(a, b, {})) return;
  const double gap = a.cell.is_number() && b.cell.is_number()
                         ? std::abs(a.cell.number(a.row) - b.cell.number(b.row))
                         : unset;
  // A difference that has a size is more useful to report than one that is NaN.
  if (!has_deviated_ || gap > deviation_.largest || (is_set(gap) && !is_set(deviation_.largest))) {
    deviation_.largest = gap;
    deviation_.largest_at = place;
  }
  has_deviated_ = true;
  if (!deviation_.first_beyond && !agree(a, b, tolerance_)) {
    deviation_.first_beyond = place;
    first_values_ = contrast(a, b);
  }
}

void ColumnComparer::report_to(Comparison& comparison) const {
  if (has_deviated_) comparison.deviations.push_back(deviation_);
  if (const auto& place = deviation_.first_beyond) {
    comparison.divergences.push_back({*place, deviation_.name + ": " + first_values_});
  }
}

}  // namespace simrun
