#include "engine/scenario/faults.hpp"

#include <fmt/core.h>

#include <charconv>
#include <optional>

#include "engine/fields/value.hpp"
#include "engine/input/key_path.hpp"
#include "engine/scenario/field_reader.hpp"
#include "engine/scenario/timeline.hpp"

namespace simrun {
namespace {

[[noreturn]] void refuse_name(std::string_view key, std::string_view name,
                              const std::vector<std::string_view>& known) {
  throw KeyError(std::string(key),
                 fmt::format("no {} here; {}", in_quotes(name), suggestion(name, known)));
}

// Takes the name up to the next dot or bracket off the front of `rest`.
std::string_view take_name(std::string_view& rest) {
  const std::string_view name = rest.substr(0, rest.find_first_of(".["));
  rest.remove_prefix(name.size());
  if (rest.starts_with('.')) rest.remove_prefix(1);
  return name;
}

std::size_t take_index(std::string_view& rest, std::size_t length) {
  std::size_t index = length;
  if (rest.starts_with('[')) std::from_chars(rest.data() + 1, rest.data() + rest.size(), index);
  if (index >= length || rest.find(']') == std::string_view::npos) {
    throw KeyError("key", fmt::format("needs an index below {}, such as [0]", length));
  }
  rest.remove_prefix(rest.find(']') + 1);
  if (rest.starts_with('.')) rest.remove_prefix(1);
  return index;
}

const TableSpec& take_table(std::string_view& rest, const Scenario& scenario) {
  const std::string_view name = take_name(rest);
  std::vector<std::string_view> known;
  for (std::size_t index = 0; index < scenario.schema->tables.size(); ++index) {
    const TableSpec& table = scenario.schema->tables[index];
    if (!table.model) continue;
    known.push_back(table.info.name);
    if (table.info.name != name) continue;
    if (!table.info.is_optional || scenario.is_given[index]) return table;
    throw KeyError("key", fmt::format("the scenario has no [{}] table to change; add one", name));
  }
  refuse_name("key", name, known);
}

// Takes the name of an entry of a table with free names, and returns its index.
std::size_t take_entry(std::string_view& rest, const Type& owner, const std::byte* place) {
  const Field& field = *named_entries(owner);
  const Type& element = *field.type->element;
  const Field& key = *find_field(element, field.name_key);
  std::vector<std::string_view> known;
  for (std::size_t index = 0; index < used_length(owner, field, place); ++index) {
    known.push_back(load_text(*key.type, place + field.offset + index * element.size + key.offset));
  }
  const std::string_view name = take_name(rest);
  const auto found = std::ranges::find(known, name);
  if (found == known.end()) refuse_name("key", name, known);
  return found - known.begin();
}

// Takes the name of a field, or its index in a struct that may be written as a list.
const Field& take_field(std::string_view& rest, const Type& owner) {
  if (const Field* entries = named_entries(owner)) return *entries;
  if (const auto listed = listed_fields(owner); !listed.empty() && rest.starts_with('[')) {
    return *listed[take_index(rest, listed.size())];
  }
  const std::string_view name = take_name(rest);
  const Field* field = find_field(owner, name);
  if (field == nullptr || is_count(owner, *field)) refuse_name("key", name, input_keys(owner));
  return *field;
}

Slot slot_for(std::string_view rest, const Scenario& scenario) {
  const TableSpec& table = take_table(rest, scenario);
  Slot slot{.offset = table.offset, .format = {.type = table.type}};
  while (slot.format.type->kind == Type::Kind::Struct) {
    const Type& owner = *slot.format.type;
    const Field* field = &take_field(rest, owner);
    slot.format = {field, field->type};
    if (field->type->kind == Type::Kind::Array) {
      slot.format.type = field->type->element;
      const std::byte* place = &scenario.tables[slot.offset];
      slot.offset += slot.format.type->size *
                     (field->name_key.empty() ? take_index(rest, used_length(owner, *field, place))
                                              : take_entry(rest, owner, place));
    }
    slot.offset += field->offset;
    if (field->is_structural || field->is_initial || slot.format.type->kind == Type::Kind::Text) {
      throw KeyError("key", fmt::format("{} cannot change during a run", field->name));
    }
  }
  if (!rest.empty()) throw KeyError("key", "goes on after the name of a value");
  return slot;
}

// Repeats could go on for years of virtual time, so only this many are validated in advance. The
// run validates the rest as they come.
constexpr std::size_t most_repeats_judged = 100'000;

// Makes the scenario's changes in the order of their delivery, on a copy.
void validate_changes(const Scenario& scenario, const std::vector<std::size_t>& events) {
  const Script& script = *scenario.script;
  Script changes;
  std::vector<ParameterChange> effects;
  for (const std::size_t index : events) {
    const Event& event = changes.events.emplace_back(script.events[index]);
    const auto* message = reinterpret_cast<const SetParameter*>(&script.payloads[event.offset]);
    effects.push_back(change_of(*message, scenario));
  }
  changes.schedule();

  Scenario changed = scenario;
  Timeline timeline;
  for (std::size_t count = 0; count < events.size() + most_repeats_judged; ++count) {
    const Tick tick = timeline.next_tick(changes);
    if (tick > scenario.ticks()) return;
    const std::size_t change = timeline.pop(changes);
    effects[change].apply(changed.tables);
    // Changes at one tick need only fit each other once all are made.
    if (timeline.next_tick(changes) == tick) continue;
    try {
      changed.validate_models();
    } catch (const KeyError& error) {
      throw KeyError(element_path("event", events[change]) + ".value",
                     fmt::format("after this change, {} {} (at {} s)", error.key, error.what(),
                                 to_seconds(tick)));
    }
  }
}

}  // namespace

ParameterChange change_of(const SetParameter& message, const Scenario& scenario) {
  const Slot slot = slot_for(message.key.view(), scenario);
  if (!slot.format.accepts(message.value)) {
    throw KeyError("value", slot.format.refusal(message.value));
  }
  return {slot, message.value};
}

std::uint16_t target_of(const MessageFault& fault, const Schema& schema) {
  if ((fault.action == FaultAction::Delay) != (to_ticks(fault.delay_s) > 0)) {
    throw KeyError("delay_s", "must be above 0 for action = \"Delay\", and left out otherwise");
  }
  std::vector<std::string_view> known;
  for (const MessageSpec& message : schema.messages) {
    if (message.info.direction == Direction::Internal || is_fault(message.info.id)) continue;
    if (equal_ignoring_case(message.info.name, fault.message.view())) return message.info.id;
    known.push_back(message.info.name);
  }
  refuse_name("message", fault.message.view(), known);
}

void validate_faults(const Scenario& scenario) {
  const Script& script = *scenario.script;
  std::vector<std::size_t> changes;
  for (std::size_t index = 0; index < script.events.size(); ++index) {
    const Event& event = script.events[index];
    const std::byte* payload = &script.payloads[event.offset];
    try {
      if (event.message_id == MessageFault::info.id) {
        target_of(*reinterpret_cast<const MessageFault*>(payload), *scenario.schema);
      } else if (event.message_id == SetParameter::info.id) {
        change_of(*reinterpret_cast<const SetParameter*>(payload), scenario);
        changes.push_back(index);
      }
    } catch (const KeyError& error) {
      throw KeyError(member_path(element_path("event", index), error.key), error.what());
    }
  }
  if (!changes.empty()) validate_changes(scenario, changes);
}

}  // namespace simrun
