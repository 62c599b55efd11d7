#include "cli/commands/formats/model_description.hpp"

#include <fmt/core.h>
#include <pugixml.hpp>

#include <cmath>
#include <limits>
#include <numbers>
#include <set>
#include <sstream>

#include "cli/exports/fmi_variables.hpp"
#include "engine/core/version.hpp"
#include "engine/fields/value.hpp"
#include "engine/input/printable.hpp"

namespace simrun {
namespace {

// A value in SI units is `factor` times the value in this unit, plus `offset`.
struct UnitInSi {
  std::string_view name;
  std::array<int, 6> powers;  // Those of `si_base_units`.
  double factor = 1;
  double offset = 0;
};

constexpr std::array si_base_units{"kg", "m", "s", "A", "K", "rad"};

// Importers use these to check connections. A unit that is not here is declared by its name alone.
constexpr UnitInSi units_in_si[] = {
    {"%", {}, 0.01},
    {"%/A", {0, 0, 0, -1}, 0.01},
    {"1/h", {0, 0, -1}, 1.0 / 3600},
    {"1/s", {0, 0, -1}},
    {"A", {0, 0, 0, 1}},
    {"A/s", {0, 0, -1, 1}},
    {"Ah", {0, 0, 1, 1}, 3600},
    {"Hz", {0, 0, -1}},
    {"J", {1, 2, -2}},
    {"J/K", {1, 2, -2, 0, -1}},
    {"K", {0, 0, 0, 0, 1}},
    {"K/s", {0, 0, -1, 0, 1}},
    {"N", {1, 1, -2}},
    {"V", {1, 2, -3, -1}},
    {"W", {1, 2, -3}},
    {"Wh", {1, 2, -2}, 3600},
    {"deg", {0, 0, 0, 0, 0, 1}, std::numbers::pi / 180},
    {"degC", {0, 0, 0, 0, 1}, 1, 273.15},
    {"kg", {1}},
    {"kg/m^3", {1, -3}},
    {"m", {0, 1}},
    {"m/s", {0, 1, -1}},
    {"m/s^2", {0, 1, -2}},
    {"m^2", {0, 2}},
    {"ohm", {1, 2, -3, -2}},
    {"rad", {0, 0, 0, 0, 0, 1}},
    {"rad/s", {0, 0, -1, 0, 0, 1}},
    {"rpm", {0, 0, -1, 0, 0, 1}, std::numbers::pi / 30},
    {"s", {0, 0, 1}},
};

template <class Value>
void add_attribute(pugi::xml_node element, const char* name, const Value& value) {
  element.append_attribute(name) = as_plain_text(fmt::format("{}", value)).c_str();
}

void describe_units(pugi::xml_node list, const std::vector<fmi::Variable>& variables) {
  std::set<std::string_view> names;
  for (const fmi::Variable& variable : variables) {
    if (!variable.unit.empty() && !variable.is_integer) names.insert(variable.unit);
  }
  for (const std::string_view name : names) {
    pugi::xml_node unit = list.append_child("Unit");
    add_attribute(unit, "name", name);
    const UnitInSi* si = std::ranges::find(units_in_si, name, &UnitInSi::name);
    if (si == std::end(units_in_si)) continue;
    const pugi::xml_node base = unit.append_child("BaseUnit");
    for (std::size_t index = 0; index < si_base_units.size(); ++index) {
      if (si->powers[index] != 0) add_attribute(base, si_base_units[index], si->powers[index]);
    }
    if (si->factor != 1) add_attribute(base, "factor", si->factor);
    if (si->offset != 0) add_attribute(base, "offset", si->offset);
  }
}

void describe_value(pugi::xml_node type, const fmi::Variable& variable) {
  if (!variable.unit.empty() && !variable.is_integer) add_attribute(type, "unit", variable.unit);
  if (variable.field == nullptr) return;
  // A limit that the FMI type cannot hold is left out.
  const auto add_number = [&](const char* name, double value) {
    if (!variable.is_integer) {
      if (std::abs(value) < std::numeric_limits<double>::max()) add_attribute(type, name, value);
    } else if (std::abs(value) <= std::numeric_limits<int>::max()) {
      add_attribute(type, name, static_cast<int>(value));
    }
  };
  const Range range = limits(*variable.field->type, variable.field->range);
  add_number("start", variable.start);
  add_number("min", std::min(range.low, variable.start));
  add_number("max", std::max(range.high, variable.start));
}

void describe_variables(pugi::xml_node root, const std::vector<fmi::Variable>& variables) {
  pugi::xml_node list = root.append_child("ModelVariables");
  pugi::xml_node structure = root.append_child("ModelStructure");
  pugi::xml_node outputs = structure.append_child("Outputs");
  pugi::xml_node initial_unknowns = structure.append_child("InitialUnknowns");
  for (std::size_t reference = 0; reference < variables.size(); ++reference) {
    const fmi::Variable& variable = variables[reference];
    const bool is_parameter = variable.causality == fmi::Causality::Parameter;
    pugi::xml_node element = list.append_child("ScalarVariable");
    add_attribute(element, "name", variable.name);
    add_attribute(element, "valueReference", reference);
    if (!variable.meaning.empty()) add_attribute(element, "description", variable.meaning);
    add_attribute(element, "causality", name_of(variable.causality));
    add_attribute(element, "variability", is_parameter ? "fixed" : "continuous");
    describe_value(element.append_child(variable.is_integer ? "Integer" : "Real"), variable);
    if (variable.causality != fmi::Causality::Output) continue;

    // Outputs change only in a step, so a feedback loop around the unit is not an algebraic one.
    const pugi::xml_node output = outputs.append_child("Unknown");
    add_attribute(output, "index", reference + 1);
    add_attribute(output, "dependencies", "");
    add_attribute(initial_unknowns.append_child("Unknown"), "index", reference + 1);
  }
}

}  // namespace

std::string write_model_description(const Scenario& scenario, const std::string& identifier,
                                    const std::string& guid) {
  const std::vector<fmi::Variable> variables = fmi::variables_of(scenario);
  pugi::xml_document document;
  const pugi::xml_node declaration = document.append_child(pugi::node_declaration);
  add_attribute(declaration, "version", "1.0");
  add_attribute(declaration, "encoding", "UTF-8");

  pugi::xml_node root = document.append_child("fmiModelDescription");
  add_attribute(root, "fmiVersion", "2.0");
  add_attribute(root, "modelName", scenario.name);
  add_attribute(root, "guid", guid);
  add_attribute(root, "description", "A battery-electric ground vehicle");
  add_attribute(root, "generationTool", fmt::format("simrun {}", version()));
  add_attribute(root, "variableNamingConvention", "structured");

  const pugi::xml_node co_simulation = root.append_child("CoSimulation");
  add_attribute(co_simulation, "modelIdentifier", identifier);
  for (const char* flag : {"canHandleVariableCommunicationStepSize", "canGetAndSetFMUstate",
                           "canSerializeFMUstate", "canNotUseMemoryManagementFunctions"}) {
    add_attribute(co_simulation, flag, true);
  }
  describe_units(root.append_child("UnitDefinitions"), variables);
  pugi::xml_node categories = root.append_child("LogCategories");
  for (const char* category : {fmi::warning_category, fmi::error_category}) {
    add_attribute(categories.append_child("Category"), "name", category);
  }
  const pugi::xml_node experiment = root.append_child("DefaultExperiment");
  add_attribute(experiment, "startTime", 0);
  add_attribute(experiment, "stopTime", to_seconds(scenario.ticks()));
  add_attribute(experiment, "stepSize", dt_s);
  describe_variables(root, variables);

  std::ostringstream text;
  document.save(text, "  ");
  return text.str();
}

}  // namespace simrun
