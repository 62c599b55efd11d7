#include "engine/scenario/scenario.hpp"

#include "engine/input/key_path.hpp"
#include "engine/scenario/faults.hpp"

namespace simrun {

// Built-in models ask this while `used` is being filled in, so it calls the models' own hooks.
bool Scenario::has_own_publisher(std::uint16_t message_id) const {
  bool has_one = false;
  const ModelSet publishers = schema->message(message_id).publishers & schema->own_models();
  for_each_model(publishers, [&](std::size_t model) {
    const auto is_used = schema->models[model].used;
    has_one = has_one || is_used == nullptr || is_used(*this);
  });
  return has_one;
}

void Scenario::validate() const {
  if (!is_set(params<RunSettings>().duration_s)) {
    throw KeyError("duration_s", "is missing; say how long to run, above the first [table]");
  }
  validate_models();
  if (script->has_faults) validate_faults(*this);
  for (std::size_t index = 0; index < checks.size(); ++index) {
    checks[index].validate(index, ticks());
  }
}

void Scenario::validate_models() const {
  for_each_model(used, [&](std::size_t model) {
    if (const auto validate = schema->models[model].validate) validate(*this);
  });
}

void Scenario::validate_event(std::size_t index) const {
  const Event& event = script->events[index];
  const MessageSpec& message = schema->message(event.message_id);
  try {
    if (message.check != nullptr) message.check(&script->payloads[event.offset], event.pages);
  } catch (const KeyError& error) {
    throw KeyError(member_path(element_path("event", index), error.key), error.what());
  }
}

}  // namespace simrun
