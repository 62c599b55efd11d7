#include "cli/exports/fmi_variables.hpp"

#include <fmt/core.h>

#include <cmath>
#include <limits>

#include "engine/core/hasher.hpp"
#include "engine/core/version.hpp"
#include "engine/fields/value.hpp"
#include "engine/input/key_path.hpp"
#include "engine/scenario/field_writer.hpp"
#include "models/messages/motor.hpp"

namespace simrun::fmi {
namespace {

Variable input(std::string name, std::string_view field_name) {
  const Field* field = find_field(type_of<Drive>, field_name);
  return {std::move(name), Causality::Input, field->unit, field->meaning, field->offset, field};
}

// A parameter needs a start value, so a key that is left unset does not become one.
void add_parameters(const Scenario& scenario, const Type& type, std::size_t offset,
                    std::string_view path, std::vector<Variable>& variables) {
  for (const Field& field : type.fields) {
    const std::size_t place = offset + field.offset;
    const std::string name = member_path(path, field.name);
    if (field.type->kind == Type::Kind::Struct) {
      add_parameters(scenario, *field.type, place, name, variables);
    }
    const bool is_whole = is_integer(*field.type);
    if ((!is_whole && field.type->kind != Type::Kind::Float) || is_count(type, field)) continue;
    Variable parameter{name, Causality::Parameter, field.unit, field.meaning, place, &field};
    parameter.start = value_in(scenario, parameter);
    parameter.is_integer = is_whole && std::abs(parameter.start) <= std::numeric_limits<int>::max();
    if (std::isfinite(parameter.start)) variables.push_back(std::move(parameter));
  }
}

}  // namespace

std::vector<Variable> variables_of(const Scenario& scenario) {
  const Schema& schema = *scenario.schema;
  std::vector<Variable> variables{input("speed_command_mps", "speed_mps"),
                                  input("yaw_rate_command_rad_s", "yaw_rate_rad_s")};
  for (std::size_t index = 0; index < schema.signals.size(); ++index) {
    const Quantity& signal = schema.signals[index];
    if (!scenario.has(signal)) continue;
    variables.push_back(
        {std::string(signal.name), Causality::Output, signal.unit, signal.meaning, index});
  }
  for (std::size_t index = 0; index < schema.tables.size(); ++index) {
    const auto& [info, type, offset, model] = schema.tables[index];
    // The engine's other tables are about logs and baselines, and a unit has neither.
    if (!model && type != &type_of<RunSettings>) continue;
    if (info.is_optional && !scenario.is_given[index]) continue;
    add_parameters(scenario, *type, offset, info.name, variables);
  }
  return variables;
}

double value_in(const Scenario& scenario, const Variable& parameter) {
  return to_node(*parameter.field->type, &scenario.tables[parameter.place]).number;
}

std::string guid_of(std::string_view toml, const Inputs& inputs) {
  Hasher hasher;
  hasher.add(version());
  hasher.add(toml);
  for (const auto& [name, file] : inputs.files()) {
    hasher.add(fmt::format("\n{} {}\n", name, file.bytes->size()));
    hasher.add(*file.bytes);
  }
  const std::string hex = hasher.hex();
  return fmt::format("{{{}-{}-{}-{}-{}}}", hex.substr(0, 8), hex.substr(8, 4), hex.substr(12, 4),
                     hex.substr(16, 4), hex.substr(20));
}

std::string as_identifier(std::string_view text) {
  constexpr std::size_t max_length = 60;
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  std::string identifier = text.empty() || is_digit(text[0]) ? "_" : "";
  for (const char c : text.substr(0, max_length)) {
    const bool is_letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
    identifier += is_letter || is_digit(c) ? c : '_';
  }
  return identifier;
}

}  // namespace simrun::fmi
