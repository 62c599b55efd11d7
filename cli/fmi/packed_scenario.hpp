// The scenario among a unit's resources, from which its simulations start.
#pragma once

#include <map>

#include "cli/exports/fmi_variables.hpp"
#include "cli/simulation.hpp"
#include "engine/scenario/draft.hpp"

namespace simrun::fmi {

/// The parameters that differ from their start values, by value reference.
using Settings = std::map<std::size_t, double>;

/// Its functions throw InputError.
class PackedScenario {
 public:
  /// Reads the resources, and refuses them unless they are those of that guid.
  PackedScenario(std::string_view resource_uri, std::string_view guid);

  [[nodiscard]] const std::string& guid() const { return guid_; }
  [[nodiscard]] const std::vector<Variable>& variables() const { return variables_; }

  /// A simulation at tick 0. It lasts at least `least_ticks`, unless `settings` give its duration.
  [[nodiscard]] Simulation start(const Settings& settings, Tick least_ticks) const;

  /// The warnings that `simulation` has only because of its settings.
  [[nodiscard]] Warnings new_warnings(const Simulation& simulation) const;

 private:
  std::string guid_;
  Draft draft_;
  std::shared_ptr<const Scenario> as_exported_;
  std::vector<Variable> variables_;
};

}  // namespace simrun::fmi
