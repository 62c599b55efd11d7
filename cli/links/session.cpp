#include "cli/links/session.hpp"

#include "cli/links/step_messages.hpp"
#include "cli/links/wire.hpp"
#include "engine/scenario/event_reader.hpp"

namespace simrun {
namespace {

constexpr std::size_t max_long_list_bytes = std::size_t{512} << 20U;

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
  return send(to_event(schema.messages[schema.message_index(envelope.id)], envelope));
}

bool Session::send(Node event) {
  mend_text(event);
  Script script;
  try {
    script = read(event);
  } catch (const KeyError& error) {
    refusal_ = error.key + ": " + error.what();
    return false;
  } catch (const InputError& error) {
    refusal_ = error.what();
    return false;
  }
  if (settings_.recording != nullptr && !settings_.recording->add(tick(), std::move(event))) {
    is_full_ = true;
    refusal_ = "the recording is full";
    return false;
  }
  const Event& sent = script.events[0];
  const Envelope envelope{script.payloads.data(), static_cast<std::uint32_t>(sent.pages),
                          sent.message_id, outside};
  if (sent.pages > 1) {
    long_list_bytes_ += script.payloads.size();
    long_lists_.push_back(std::move(script.payloads));
  }
  run_.deliver(envelope);
  return true;
}

Script Session::read(const Node& event) {
  if (is_over()) throw InputError("the session is over");
  const Schema& schema = *scenario_.schema;
  Node events = Node::array();
  events.items.push_back(event);
  Draft no_files;
  Slots none;
  Script script = read_events(schema, events, no_files, none);
  const Event& sent = script.events[0];
  const MessageSpec& message = schema.messages[schema.message_index(sent.message_id)];
  if ((message.receivers & scenario_.used).none()) throw InputError("no model in use receives it");
  if (message.check != nullptr) message.check(script.payloads.data(), sent.pages);
  if (sent.pages > 1 && long_list_bytes_ + script.payloads.size() > max_long_list_bytes) {
    throw InputError("the session holds as many long lists as it can");
  }
  return script;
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
    if (link) link->on_message(tick, envelope);  // the vehicle bus opens after tick 0's events
  }
}

}  // namespace simrun
