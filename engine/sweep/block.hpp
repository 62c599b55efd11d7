// The results of a stretch of consecutive cases: the unit of work of a sweep.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace simrun {

class SweepPlan;

/// Consecutive cases.
struct CaseRange {
  std::size_t first = 0;
  std::size_t count = 0;

  [[nodiscard]] std::size_t end() const { return first + count; }

  /// Returns the cases that are in both ranges, which may be none.
  [[nodiscard]] CaseRange within(const CaseRange& other) const;
};

/// Where each result stands among a block's columns.
struct BlockLayout {
  explicit BlockLayout(const SweepPlan& plan);

  std::size_t axes;
  /// The indices of the schema's summary keys that at least one case has.
  std::vector<std::size_t> summary_keys;
  std::size_t checks;
  std::size_t cases;
  /// The cases in each block. It depends on the scenario alone, not on threads or shards.
  std::size_t block_cases;

  [[nodiscard]] static std::size_t parameter(std::size_t axis) { return axis; }
  [[nodiscard]] std::size_t summary(std::size_t key) const { return axes + key; }
  [[nodiscard]] std::size_t check_value(std::size_t check) const {
    return summary(summary_keys.size()) + 2 * check;
  }
  [[nodiscard]] std::size_t check_margin(std::size_t check) const { return check_value(check) + 1; }
  [[nodiscard]] std::size_t passed() const { return check_value(checks); }
  [[nodiscard]] std::size_t columns() const { return passed() + 1; }
  [[nodiscard]] std::size_t blocks() const { return (cases + block_cases - 1) / block_cases; }
  [[nodiscard]] CaseRange block(std::size_t number) const {
    return CaseRange{number * block_cases, block_cases}.within({0, cases});
  }
};

struct CaseFailure {
  std::size_t index;
  std::string reason;
};

struct Block : CaseRange {
  Block() = default;
  /// Makes room for the results of the sweep's block of that number.
  Block(const BlockLayout& layout, std::size_t number) : Block(layout, layout.block(number)) {}
  /// Makes room for the results of these cases, which are a piece of one block.
  Block(const BlockLayout& layout, const CaseRange& cases);

  /// Copies the results of `cases` from `source`. Precondition: both blocks cover those cases, and
  /// this one has no results for them yet.
  void copy(const Block& source, const CaseRange& cases);

  std::vector<double> cells;          ///< column by column
  std::vector<CaseFailure> failures;  ///< cases that could not be run to their end, in order

  [[nodiscard]] std::span<const double> column(std::size_t index) const {
    return std::span(cells).subspan(index * count, count);
  }
  double& cell(std::size_t column, std::size_t case_index) {
    return cells[column * count + (case_index - first)];
  }
};

}  // namespace simrun
