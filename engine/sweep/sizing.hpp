// Finds the smallest or largest value of a key at which enough of a sweep's cases pass.
#pragma once

#include "engine/sweep/block.hpp"
#include "engine/sweep/sizing_goal.hpp"

namespace simrun {

struct PassCount {
  std::size_t passed = 0;
  std::size_t cases = 0;  ///< A case that could not be run counts as one that failed.

  [[nodiscard]] double percent() const {
    return 100 * static_cast<double>(passed) / static_cast<double>(cases);
  }
};

/// The pass rates of a sweep, and what follows from them.
struct Sizing {
  /// One combination of the values of the other grid keys.
  struct Combination {
    std::size_t first_case = 0;     ///< Its axes have those values.
    std::string text;               ///< Such as "a = 1, b = Eco"; empty without other grid keys.
    std::vector<PassCount> counts;  ///< One for each of `values`.
    double answer = unset;          ///< For this combination alone.
  };

  SizingGoal goal;
  std::string key;
  std::vector<double> values;  ///< The distinct values of the key, ascending.
  std::vector<Combination> combinations;
  /// The independent draws behind each pass rate, or 0 if no key is drawn at random.
  std::size_t samples = 0;

  double answer = unset;  ///< It reaches the pass rate in every combination. NaN if no value does.
  bool is_at_edge = false;  ///< The answer is the lowest or highest of the values.
  bool has_too_few_samples = false;
  std::string sentence;            ///< The answer in words.
  std::vector<std::string> notes;  ///< Reasons for caution, each a sentence.

  [[nodiscard]] bool is_enough(const PassCount& count) const {
    return count.percent() >= goal.pass_rate_percent;
  }
};

/// Counts the cases that pass at each point of the grid, in any order.
class SizingTally {
 public:
  /// Precondition: the plan has a sizing goal. `plan` must outlive the tally.
  SizingTally(const SweepPlan& plan, const BlockLayout& layout);

  void add(const Block& block);

  /// Precondition: every case of the sweep was added.
  [[nodiscard]] Sizing conclude() const;

 private:
  const SweepPlan& plan_;
  std::size_t passed_column_;
  Sizing counted_;
};

}  // namespace simrun
