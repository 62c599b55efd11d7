// Replays one case of a sweep, and compares its outcome with its row in the sweep's file.
#pragma once

#include "engine/store/stored_sweep.hpp"
#include "engine/sweep/plan.hpp"

namespace simrun {

/// The caller runs `scenario()` in whatever way it likes, and passes the outcome to `differences`.
class CaseReplay {
 public:
  /// Throws InputError. The arguments must outlive this object. Precondition: the row exists.
  CaseReplay(const Simulator& simulator, const StoredLog& sweep, std::size_t index);

  [[nodiscard]] const Scenario& scenario() const { return scenario_; }

  /// Returns a line for each parameter or result that differs from the stored row.
  std::vector<std::string> differences(const Outcome& outcome);

 private:
  void compare_cell(const std::string& path, double value, std::vector<std::string>& lines);

  SweepPlan plan_;
  std::size_t index_;
  StoredSweep table_;
  std::vector<std::string> parameter_differences_;
  Scenario scenario_;
};

}  // namespace simrun
