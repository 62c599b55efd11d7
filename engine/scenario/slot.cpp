#include "engine/scenario/slot.hpp"

#include <fmt/core.h>

#include <cmath>

#include "engine/fields/value.hpp"

namespace simrun {
namespace {

double in_stored_units(const ScalarFormat& format, double value) {
  if (format.scale == 1 || value < 0) return value;
  return std::ceil(std::round(value * 1e6) / (1e6 / format.scale));
}

Script& own_script(Scenario& scenario) {
  if (scenario.script.use_count() > 1) scenario.script = std::make_shared<Script>(*scenario.script);
  return *scenario.script;
}

std::byte* start_of(const Slot& slot, Scenario& scenario) {
  switch (slot.area) {
    case Slot::Area::Tables:
      return scenario.tables.data();
    case Slot::Area::Checks:
      return reinterpret_cast<std::byte*>(&scenario.checks[slot.index]);
    case Slot::Area::EventTimes:
      return reinterpret_cast<std::byte*>(&own_script(scenario).events[slot.index]);
    default:
      return own_script(scenario).payloads.data();
  }
}

}  // namespace

double ScalarFormat::read(const Node& value, std::string_view path) const {
  if (type->kind == Type::Kind::Bool) {
    value.expect(Node::Kind::Bool, path);
    return static_cast<double>(value.integer);
  }
  if (type->kind == Type::Kind::Enum) {
    value.expect(Node::Kind::Text, path);
    for (std::size_t index = 0; index < type->names.size(); ++index) {
      if (equal_ignoring_case(value.text, type->names[index])) return static_cast<double>(index);
    }
    value.refuse(path, fmt::format("unknown value {}; {}", in_quotes(value.text),
                                   suggestion(value.text, type->names)));
  }
  value.expect(Node::Kind::Float, path);
  if (!accepts(value.number)) value.refuse(path, refusal(value.number));
  return value.number;
}

bool ScalarFormat::accepts(double value) const {
  return fits(*type, field->range, in_stored_units(*this, value));
}

std::string ScalarFormat::refusal(double value) const {
  if (!std::isfinite(value)) return fmt::format("must be a finite number, not {}", value);
  Range range = limits(*type, field->range);
  range.low /= scale;
  range.high /= scale;
  const bool is_whole = is_integer(*type) && scale == 1;
  const bool has_own_range = !describe(field->range).empty();
  return fmt::format("must be {}{}, not {}{}", is_whole ? "a whole number " : "", describe(range),
                     value, has_own_range ? fmt::format(" ({})", field->meaning) : "");
}

void ScalarFormat::store(std::byte* place, double value) const {
  store_scalar(*type, place, in_stored_units(*this, value));
}

void Slot::store(Scenario& scenario, double value) const {
  format.store(start_of(*this, scenario) + offset, value);
}

}  // namespace simrun
