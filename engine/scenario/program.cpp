#include "engine/scenario/program.hpp"

#include <algorithm>

#include "engine/scenario/event_reader.hpp"
#include "engine/scenario/references.hpp"
#include "engine/scenario/tables.hpp"

namespace simrun {

Program::Program(const Schema& schema, Draft& draft, Kind kind) {
  base_.schema = &schema;
  read_tables(draft.root, base_, slots_);
  read_name(draft.root);
  const Node* events = draft.root.find("event");
  base_.script = std::make_shared<Script>(
      events != nullptr ? read_events(schema, *events, draft, slots_) : Script{});
  if (kind != Kind::MarkedFragment) {
    read_files(draft);
    choose_models();
  }
  read_references(draft.root, base_, slots_, kind != Kind::Scenario);

  has_open_times_ = std::ranges::any_of(
      slots_, [](const auto& entry) { return entry.second.area == Slot::Area::EventTimes; });
  if (!has_open_times_) base_.script->schedule();
  for (std::size_t index = 0; index < base_.script->events.size(); ++index) {
    const MessageSpec& message = schema.message(base_.script->events[index].message_id);
    if (message.check != nullptr) checked_events_.push_back(index);
  }
}

void Program::read_name(const Node& root) {
  const Node* name = root.find("name");
  if (name == nullptr) root.refuse("name", "is missing");
  name->expect(Node::Kind::Text, "name");
  if (name->text.empty()) name->refuse("name", "must not be empty");
  if (name->text.find('\0') != std::string::npos) name->refuse("name", "must not hold a zero byte");
  base_.name = name->text;
}

void Program::read_files(Draft& draft) {
  FileReading reading(*this, draft);
  for (const ModelSpec& model : base_.schema->models) {
    if (model.read_files != nullptr) model.read_files(reading);
  }
}

void Program::choose_models() {
  const Schema& schema = *base_.schema;
  for (std::size_t model = 0; model < schema.models.size(); ++model) {
    const auto used = schema.models[model].used;
    const bool is_used = used == nullptr || used(base_);
    base_.used[model] = is_used;
    // Whether a built-in model is used depends only on values that are final by now. For a user's
    // model, it may depend on a key that a sweep varies.
    if (used != nullptr && model >= schema.built_in_models) {
      assumptions_.emplace_back([=](const Scenario& one) { return used(one) == is_used; });
    }
  }
  for (std::size_t index = 0; index < schema.tables.size(); ++index) {
    const TableSpec& table = schema.tables[index];
    if (table.info.is_implied && table.model && base_.used[*table.model]) {
      base_.is_given[index] = true;
    }
  }
}

bool Program::make_case(std::span<const double> values, Scenario& scenario) const {
  for (const auto& [marker, slot] : slots_) slot.store(scenario, values[marker]);
  // Storing a time has given this scenario a script of its own.
  if (has_open_times_) scenario.script->schedule();
  for (const std::size_t event : checked_events_) scenario.validate_event(event);
  const auto holds = [&](const Assumption& assumption) { return assumption(scenario); };
  if (!slots_.empty() && !std::ranges::all_of(assumptions_, holds)) return false;
  derive_values(scenario);
  scenario.validate();
  return true;
}

void Program::derive_values(Scenario& scenario) {
  for_each_model(scenario.used, [&](std::size_t model) {
    if (const auto derive = scenario.schema->models[model].derive_values) derive(scenario);
  });
}

}  // namespace simrun
