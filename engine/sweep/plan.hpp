// A sweep's cases, made on demand from their number.
#pragma once

#include <vector>

#include "engine/scenario/compile.hpp"
#include "engine/simulation/simulator.hpp"
#include "engine/sweep/design.hpp"

namespace simrun {

inline constexpr std::size_t max_variants = 1024;

/// A scenario that is reused for one case after another, which saves making it from nothing.
struct CaseScenario {
  Scenario scenario;
  std::optional<std::size_t> variant;  ///< None if the case needed a program of its own.
};

class SweepPlan {
 public:
  /// Throws InputError. `draft` still has its [sweep] table.
  SweepPlan(const Simulator& simulator, Draft draft);

  [[nodiscard]] const Simulator& simulator() const { return simulator_; }
  [[nodiscard]] std::size_t cases() const { return cases_; }
  [[nodiscard]] std::span<const Axis> axes() const { return axes_; }

  [[nodiscard]] bool has_table() const { return has_table_; }
  [[nodiscard]] const std::optional<SizingGoal>& sizing_goal() const { return sizing_goal_; }

  /// Returns a valid case, or a substitute if none is found, from which to read the name, checks
  /// and length. Its source includes the [sweep] table.
  [[nodiscard]] const Scenario& sample() const { return sample_; }

  /// The models that any case uses.
  [[nodiscard]] ModelSet used() const { return used_; }

  /// The cases of one variant share a program. Keys that choose files, models or lists make
  /// several variants.
  [[nodiscard]] std::size_t variant_of(std::size_t index) const;
  [[nodiscard]] std::size_t variants() const { return variants_.size(); }
  [[nodiscard]] const Program& program(std::size_t variant) const { return variants_[variant]; }

  /// A case's value on each axis.
  void values_of(std::size_t index, std::span<double> values) const;

  /// Turns `made` into the case with that index and those values. Throws KeyError.
  void make_case(std::size_t index, std::span<const double> values, CaseScenario& made) const;
  /// Whether a case's values are in range and agree with each other.
  [[nodiscard]] bool is_valid(std::size_t index) const;

  /// The case as `--set` would make it, with a source for its log. Throws InputError.
  [[nodiscard]] Scenario compile_case(std::size_t index) const;

 private:
  [[nodiscard]] Draft draft_of(std::size_t index) const;
  [[nodiscard]] Slots find_slots() const;
  [[nodiscard]] Program read_variant(std::size_t number) const;
  [[nodiscard]] Program read_program(Draft draft) const;
  [[nodiscard]] Draft stand_in_draft(std::size_t attempt) const;
  [[nodiscard]] Draft unvaried_draft() const;
  [[nodiscard]] Scenario find_sample() const;
  void read_variants();
  void find_used_models();
  void choose_sample(const Node& sweep);
  void warn_of_overrides();

  const Simulator& simulator_;
  Draft draft_;
  std::vector<Axis> axes_;
  std::size_t cases_ = 1;
  bool has_table_ = false;
  std::optional<SizingGoal> sizing_goal_;
  std::vector<std::size_t> structural_;  // The axes that choose a variant.
  std::vector<Program> variants_;
  ModelSet used_;
  Scenario sample_;
};

}  // namespace simrun
