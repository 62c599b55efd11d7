#include "engine/simulation/message_faults.hpp"

#include <fmt/core.h>

#include <charconv>
#include <optional>

#include "engine/fields/value.hpp"
#include "engine/input/key_path.hpp"
#include "engine/scenario/field_reader.hpp"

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
    if (!table.is_of_a_model) continue;
    known.push_back(table.info.name);
    if (table.info.name != name) continue;
    if (!table.info.is_optional || scenario.is_given[index]) return table;
    throw KeyError("key", fmt::format("the scenario has no [{}] table to change; add one", name));
  }
  refuse_name("key", name, known);
}

Slot slot_for(std::string_view rest, const Scenario& scenario) {
  const TableSpec& table = take_table(rest, scenario);
  Slot slot{.offset = table.offset, .format = {.type = table.type}};
  while (slot.format.type->kind == Type::Kind::Struct) {
    const Type& owner = *slot.format.type;
    const std::string_view name = take_name(rest);
    const Field* field = find_field(owner, name);
    if (field == nullptr || is_count(owner, *field)) refuse_name("key", name, input_keys(owner));
    slot.format = {field, field->type};
    if (field->type->kind == Type::Kind::Array) {
      slot.format.type = field->type->element;
      slot.offset += slot.format.type->size *
                     take_index(rest, used_length(owner, *field, &scenario.tables[slot.offset]));
    }
    slot.offset += field->offset;
    if (field->is_structural || field->is_initial || slot.format.type->kind == Type::Kind::Text) {
      throw KeyError("key", fmt::format("{} cannot change during a run", name));
    }
  }
  if (!rest.empty()) throw KeyError("key", "goes on after the name of a value");
  return slot;
}

}  // namespace

void apply(const SetParameter& change, Scenario& scenario) {
  const Slot slot = slot_for(change.key.view(), scenario);
  if (!slot.format.accepts(change.value))
    throw KeyError("value", slot.format.refusal(change.value));
  slot.store(scenario, change.value);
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
  Scenario changed = scenario;
  const auto& deliveries = script.first_deliveries;
  std::optional<std::size_t> unchecked;  // changes at one tick need only fit each other together
  for (auto delivery = deliveries.begin(); delivery != deliveries.end(); ++delivery) {
    const Event& event = script.events[delivery->event];
    const Envelope envelope{&script.payloads[event.offset], 1, event.message_id};
    try {
      if (const auto* fault = envelope.as<MessageFault>()) target_of(*fault, *scenario.schema);
      if (const auto* change = envelope.as<SetParameter>()) {
        apply(*change, changed);
        unchecked = delivery->event;
      }
    } catch (const KeyError& error) {
      throw KeyError(member_path(element_path("event", delivery->event), error.key), error.what());
    }
    const bool ends_tick = delivery + 1 == deliveries.end() || delivery[1].tick != delivery->tick;
    try {
      if (unchecked && ends_tick) changed.validate_models();
    } catch (const KeyError& error) {
      throw KeyError(element_path("event", *unchecked) + ".value",
                     fmt::format("after this change, {} {}", error.key, error.what()));
    }
    if (ends_tick) unchecked.reset();
  }
}

void MessageFaults::begin(const MessageFault& fault, const Schema& schema, Tick now) {
  const std::uint16_t id = target_of(fault, schema);
  std::erase_if(active_, [&](const Active& active) { return active.id == id; });
  if (fault.action == FaultAction::Clear) return;
  active_.push_back({id, now + to_ticks(fault.duration_s),
                     fault.action == FaultAction::Drop ? never : to_ticks(fault.delay_s)});
}

bool MessageFaults::withhold(const Envelope& envelope, const Schema& schema, Tick now) {
  if (envelope.was_delayed) return false;
  std::erase_if(active_, [&](const Active& active) { return active.end <= now; });
  const auto fault = std::find_if(active_.begin(), active_.end(),
                                  [&](const Active& active) { return active.id == envelope.id; });
  if (fault == active_.end()) return false;
  const MessageSpec& message = schema.messages[schema.message_index(envelope.id)];
  const bool is_from_a_model = envelope.sender != outside;
  // A fault is in the link to the outside, which a command from model to model does not cross.
  if (is_from_a_model && message.info.direction == Direction::Inbound) return false;
  if (fault->delay == never) return true;
  // Receivers keep a long list from outside by reference, so that must stay where it is.
  const bool is_copied = is_from_a_model || envelope.pages == 1;
  const std::size_t size = is_copied ? envelope.pages * message.type->size : 0;
  delayed_.emplace(now + fault->delay,
                   Delayed{envelope, {envelope.payloads, envelope.payloads + size}});
  return true;
}

Envelope MessageFaults::pop() {
  arrived_ = std::move(delayed_.extract(delayed_.begin()).mapped());
  if (!arrived_.copy.empty()) arrived_.envelope.payloads = arrived_.copy.data();
  arrived_.envelope.was_delayed = true;
  return arrived_.envelope;
}

}  // namespace simrun
