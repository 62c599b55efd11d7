#include "cli/links/session.hpp"

#include "cli/links/step_messages.hpp"
#include "engine/fields/value.hpp"
#include "engine/scenario/checked_copy.hpp"
#include "engine/scenario/event_reader.hpp"
#include "models/physics/vehicle.hpp"

namespace simrun {
namespace {

// Replaces each byte that is no part of a UTF-8 character with a question mark.
void mend_utf8(std::span<char> text) {
  constexpr std::size_t max_character_bytes = 4;
  while (!text.empty()) {
    const std::size_t most = std::min(text.size(), max_character_bytes);
    std::size_t bytes = 1;
    while (bytes <= most && !is_utf8({text.data(), bytes})) ++bytes;
    if (bytes > most) text[0] = '?';
    text = text.subspan(bytes > most ? 1 : bytes);
  }
}

// Clients fill fixed-size text with whatever they like, but a scenario is UTF-8.
void mend_text(const Type& type, std::byte* place) {
  if (type.kind == Type::Kind::Text) {
    mend_utf8({reinterpret_cast<char*>(place), load_text(type, place).size()});
  } else if (type.kind == Type::Kind::Array) {
    for (std::size_t at = 0; at < type.size; at += type.element->size) {
      mend_text(*type.element, place + at);
    }
  }
  for (const Field& field : type.fields) mend_text(*field.type, place + field.offset);
}

// Only checked payloads can be converted, since a wrong count or enum would index past its array.
Node checked_event(const MessageSpec& message, Envelope envelope) {
  const Type& type = *message.type;
  std::vector<std::byte> given(envelope.payloads, envelope.payloads + envelope.pages * type.size);
  std::vector<std::byte> checked(given.size());
  for (std::size_t at = 0; at < given.size(); at += type.size) {
    mend_text(type, &given[at]);
    checked_copy(type, &given[at], &checked[at]);
  }
  envelope.payloads = checked.data();
  return to_event(message, envelope);
}

}  // namespace

Session::Session(const Simulator& simulator, const Scenario& scenario,
                 std::span<const std::unique_ptr<Link>> links, Listener& console, Settings settings)
    : scenario_(scenario),
      links_(links),
      settings_(settings),
      run_(simulator, scenario, {this, &console}) {
  has_started_ = true;
}

bool Session::send(const Envelope& envelope) {
  Node event;
  try {
    event = checked_event(scenario_.schema->message(envelope.id), envelope);
  } catch (const KeyError& error) {
    refusal_ = error.key + ": " + error.what();
    return false;
  }
  return send(std::move(event));
}

bool Session::send(Node event) {
  Script script;
  try {
    if (is_over()) throw InputError("the session is over");
    script = read_lone_event(scenario_, event);
    run_.validate(Envelope::of(script, script.events[0]));
  } catch (const InputError& error) {
    refusal_ = error.what();
    return false;
  }
  if (settings_.recording != nullptr && !settings_.recording->add(tick(), std::move(event))) {
    is_full_ = true;
    refusal_ = "the recording is full";
    return false;
  }
  run_.deliver(Envelope::of(script, script.events[0]));
  return true;
}

bool Session::step_on_request(Tick ticks) {
  if (!settings_.is_lockstep || ticks > max_step_ticks) return false;
  for (; ticks > 0 && !is_over(); --ticks) step();
  return true;
}

void Session::step() {
  run_.advance(1);
  for (const auto& link : links_) link->on_tick(*this);
}

double Session::signal(std::string_view name) const {
  const std::vector<Quantity>& signals = scenario_.schema->signals;
  const auto found = std::find_if(signals.begin(), signals.end(),
                                  [&](const Quantity& signal) { return signal.name == name; });
  require(found != signals.end(), "no such signal");
  return run_.signal(found - signals.begin());
}

const Vehicle& Session::vehicle() const {
  static const Vehicle at_rest;
  return has_started_ ? *static_cast<const Vehicle*>(run_.state().models.shared()) : at_rest;
}

void Session::on_message(Tick tick, const Envelope& envelope) {
  for (const auto& link : links_) {
    // The vehicle bus opens only after the events of tick 0.
    if (link) link->on_message(*this, tick, envelope);
  }
}

}  // namespace simrun
