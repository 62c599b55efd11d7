// What a sweep prints at its end: the pass rate, percentiles and the worst cases.
#pragma once

#include <string_view>

#include "engine/sweep/plan.hpp"
#include "engine/sweep/tally.hpp"

namespace simrun {

class SweepSummary {
 public:
  /// `plan` must outlive it.
  SweepSummary(const SweepPlan& plan, const BlockLayout& layout) : plan_(plan), tally_(layout) {}

  /// Blocks must come in order.
  void add(const Block& block) { tally_.add(block); }

  [[nodiscard]] const SweepTally& tally() const { return tally_; }

  void print_pass_rate() const;

  /// `rerun_command` is quoted for the shell, and runs one case once `--case K` is added.
  void print_details(std::string_view rerun_command) const;

 private:
  void print_spreads() const;
  void print_checks() const;
  void print_mishaps() const;
  void print_unfinished() const;
  void print_rerun(std::string_view command) const;
  [[nodiscard]] bool is_checked(std::string_view summary_key) const;

  const SweepPlan& plan_;
  SweepTally tally_;
};

}  // namespace simrun
