// What the exporter and an FMI unit's binary must agree on: the variables, and the guid.
#pragma once

#include <string>
#include <vector>

#include "engine/input/inputs.hpp"
#include "engine/scenario/scenario.hpp"

namespace simrun::fmi {

/// The scenario's name among the unit's resources. The files that it names lie beside it.
inline constexpr std::string_view scenario_file = "scenario.toml";

inline constexpr const char* error_category = "logStatusError";
inline constexpr const char* warning_category = "logStatusWarning";

enum class Causality : std::uint8_t { Input, Output, Parameter };
constexpr auto enum_names(Causality) { return name_list("input", "output", "parameter"); }

struct Variable {
  std::string name;
  Causality causality;
  std::string_view unit;
  std::string_view meaning;
  /// An input's offset in a Drive, an output's signal index, or a parameter's offset in the tables.
  std::size_t place;
  const Field* field = nullptr;  ///< It is null for an output.
  double start = 0;
  bool is_integer = false;  ///< Its FMI type is Integer, and not Real.
};

/// The inputs, the outputs and then the parameters. A variable's index is its value reference.
std::vector<Variable> variables_of(const Scenario& scenario);

/// The value that a parameter has in `scenario`.
double value_in(const Scenario& scenario, const Variable& parameter);

/// Identifies a unit by its release, the text of its scenario and the files that this names.
std::string guid_of(std::string_view toml, const Inputs& inputs);

/// `text` as a C identifier: other characters become underscores.
std::string as_identifier(std::string_view text);

}  // namespace simrun::fmi
