#include "engine/scenario/event_reader.hpp"

#include <fmt/core.h>

#include "engine/input/key_path.hpp"
#include "engine/input/toml.hpp"

namespace simrun {
namespace {

constexpr auto event_keys = name_list("send", "at_s", "every_s", "until_s", "on_its_own");

const MessageSpec& read_message_name(const Schema& schema, const Node& event,
                                     const std::string& path) {
  const Node* send = event.find("send");
  if (send == nullptr) event.refuse(path, "needs send, the name of a message");
  send->expect(Node::Kind::Text, path + ".send");
  std::vector<std::string_view> inbound;
  for (const MessageSpec& message : schema.messages) {
    const bool is_inbound = message.info.direction == Direction::Inbound;
    if (equal_ignoring_case(send->text, message.info.name)) {
      if (is_inbound) return message;
      send->refuse(path + ".send", fmt::format("only models send {}", message.info.name));
    }
    if (is_inbound) inbound.push_back(message.info.name);
  }
  send->refuse(path + ".send", fmt::format("unknown message {}; {}", in_quotes(send->text),
                                           suggestion(send->text, inbound)));
}

void read_event(const Schema& schema, Node table, Draft& draft, Script& script, Slots& slots) {
  const std::size_t index = script.events.size();
  const std::string path = element_path("event", index);
  table.expect(Node::Kind::Table, path);
  const MessageSpec& message = read_message_name(schema, table, path);
  if (message.expand != nullptr) message.expand(table, draft);

  Event& event = script.events.emplace_back();
  event.message_id = message.info.id;
  event.offset = script.payloads.size();
  event.pages = FieldReader::page_count(table, *message.type);
  script.payloads.resize(event.offset + aligned_size(event.pages * message.type->size));
  FieldReader(script.payloads.data(), Slot::Area::Payloads, index, slots)
      .read_message(table, *message.type, event.offset, path, event_keys);

  std::erase_if(table.items, [](const Node& item) {
    return std::find(event_keys.begin(), event_keys.end(), item.key) == event_keys.end();
  });
  FieldReader(reinterpret_cast<std::byte*>(&event), Slot::Area::EventTimes, index, slots)
      .read_struct(table, type_of<Event>, 0, path, event_keys);
}

}  // namespace

Script read_events(const Schema& schema, const Node& events, Draft& draft, Slots& slots) {
  if (events.kind != Node::Kind::Array) events.refuse("event", "write each event as [[event]]");
  if (events.items.size() > max_events) {
    events.refuse("event", fmt::format("more than {} events, the limit", max_events));
  }
  Script script;
  for (const Node& table : events.items) read_event(schema, table, draft, script, slots);
  return script;
}

Script read_lone_event(const Scenario& scenario, Node event) {
  const Schema& schema = *scenario.schema;
  for (const Node& item : event.items) {
    if (item.key == "file") item.refuse(item.key, "only a scenario's own events can name a file");
    if (item.key == "send" || std::ranges::count(event_keys, item.key) == 0) continue;
    item.refuse(item.key, "a message that is sent now takes no time");
  }
  Draft no_files;
  Slots none;
  Script script;
  try {
    const auto complete = read_message_name(schema, event, "event").complete;
    if (complete != nullptr) complete(event, scenario);
    read_event(schema, std::move(event), no_files, script, none);
  } catch (const KeyError& error) {
    throw InputError(error.key + ": " + error.what());
  }
  return script;
}

std::string why_unreceived(const MessageSpec& message, const Scenario& scenario) {
  if (message.receivers.none() || (message.receivers & scenario.used).any()) return "";
  const std::size_t first_receiver = std::countr_zero(message.receivers.to_ullong());
  return fmt::format("{} needs a [{}] table in the scenario", message.info.name,
                     scenario.schema->models[first_receiver].name);
}

void review_events(const Scenario& scenario, const Node& events, Warnings& warnings) {
  const Schema& schema = *scenario.schema;
  std::vector<std::size_t> late;
  for (std::size_t index = 0; index < events.items.size(); ++index) {
    const Event& event = scenario.script->events[index];
    const MessageSpec& message = schema.message(event.message_id);
    if (const std::string why = why_unreceived(message, scenario); !why.empty()) {
      events.items[index].refuse(element_path("event", index), why);
    }
    if (to_ticks(event.at_s) > scenario.ticks()) late.push_back(index);
  }
  if (late.empty()) return;
  warnings.push_back(
      located(events.items[late[0]].origin, element_path("event", late[0]),
              fmt::format("at {} s is past the end of the run ({} s) and is never sent{}",
                          scenario.script->events[late[0]].at_s, to_seconds(scenario.ticks()),
                          late.size() > 1 ? fmt::format(", like {} more", late.size() - 1) : "")));
}

}  // namespace simrun
