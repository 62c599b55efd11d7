// Statistics of a sweep, gathered block by block in bounded memory. They depend on the order of
// the cases alone, not on where blocks begin.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/core/time.hpp"
#include "engine/fields/field.hpp"
#include "engine/sweep/block.hpp"

namespace simrun {

struct Interval {
  double low;
  double high;
};

/// The 95 % Wilson score interval of a share that was seen in so many independent trials.
Interval wilson_interval(double share, std::size_t trials);

/// How a column's values are spread. NaN stands for no value, and is left out.
class Spread {
 public:
  static constexpr std::size_t max_kept = 20'000;
  static constexpr std::array shown_quantiles{0.05, 0.5, 0.95};

  void add(std::span<const double> values);

  [[nodiscard]] std::size_t count() const { return count_; }
  [[nodiscard]] double min() const { return min_; }
  [[nodiscard]] double max() const { return max_; }

  /// If this is true, quantiles come from a sample of at least half of `max_kept` values.
  [[nodiscard]] bool is_sampled() const { return window_ > 1; }

  /// Interpolated linearly, as NumPy's are. Preconditions: `shares` ascend, and there are values.
  [[nodiscard]] std::vector<double> quantiles(std::span<const double> shares) const;

 private:
  void sample(std::span<const double> values);
  void thin();

  // One value is kept from each window of cases. Its position is pseudo-random, because a fixed one
  // would alias with the period of a grid.
  std::vector<double> kept_;
  std::size_t window_ = 1;  // a power of two
  std::size_t count_ = 0;
  double min_ = infinity;
  double max_ = -infinity;
};

/// One check, over the cases that ran to their end.
struct CheckTally {
  struct Case {
    std::size_t index;
    double value;
    double margin;  ///< minus infinity if limits had no value to judge
  };

  std::size_t failed = 0;
  std::optional<Case> worst;  ///< the first with the least margin
};

class SweepTally {
 public:
  static constexpr std::size_t max_reasons = 3;

  explicit SweepTally(BlockLayout layout);

  /// Blocks must come in order.
  void add(const Block& block);

  [[nodiscard]] const BlockLayout& layout() const { return layout_; }
  [[nodiscard]] std::size_t cases() const { return cases_; }
  [[nodiscard]] std::size_t passed() const { return passed_; }
  [[nodiscard]] std::size_t unfinished() const { return unfinished_; }
  [[nodiscard]] std::span<const CaseFailure> first_unfinished() const { return first_unfinished_; }

  /// For each of the layout's summary keys.
  [[nodiscard]] std::span<const Spread> spreads() const { return spreads_; }
  [[nodiscard]] std::span<const CheckTally> checks() const { return checks_; }

 private:
  void add_check(std::size_t check, const Block& block);

  BlockLayout layout_;
  std::size_t cases_ = 0;
  std::size_t passed_ = 0;
  std::size_t unfinished_ = 0;
  std::vector<CaseFailure> first_unfinished_;
  std::vector<Spread> spreads_;
  std::vector<CheckTally> checks_;
};

}  // namespace simrun
