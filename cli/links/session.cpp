#include "cli/links/session.hpp"

#include "cli/links/step_messages.hpp"
#include "engine/scenario/event_reader.hpp"

namespace simrun {
namespace {

// Clients fill fixed-size text with whatever they like, but a scenario is UTF-8.
void mend_text(Node& node) {
  if (!is_utf8(node.text)) {
    std::replace_if(
        node.text.begin(), node.text.end(),
        [](char c) { return static_cast<unsigned char>(c) > 0x7f; }, '?');
  }
  for (Node& item : node.items) mend_text(item);
}

}  // namespace

Session::Session(const Simulator& simulator, const Scenario& scenario,
                 std::span<const std::unique_ptr<Link>> links, Listener& console, Settings settings)
    : scenario_(scenario),
      links_(links),
      settings_(settings),
      run_(simulator, scenario, {this, &console}) {}

bool Session::send(const Envelope& envelope) {
  const Schema& schema = *scenario_.schema;
  return send(to_event(schema.message(envelope.id), envelope));
}

bool Session::send(Node event) {
  mend_text(event);
  Script script;
  try {
    if (is_over()) throw InputError("the session is over");
    script = read_lone_event(*scenario_.schema, event);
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

void Session::on_message(Tick tick, const Envelope& envelope) {
  for (const auto& link : links_) {
    // The vehicle bus opens only after the events of tick 0.
    if (link) link->on_message(tick, envelope);
  }
}

}  // namespace simrun
