// SetParameter and MessageFault events.
#include "engine/simulation/simulator.hpp"
#include "tests/support/random_scenarios/recipes.hpp"

namespace simrun::test {
namespace {

/// Half are of the controller, whose plans a change upsets most.
Setting key_to_change(Sketch& sketch) {
  const std::vector<std::string> tables(sketch.tables.begin(), sketch.tables.end());
  std::vector<Setting> keys;
  while (keys.empty()) {
    keys = changeable_keys(sketch.dice.one_in(2) ? sketch.controller : sketch.pick(tables));
  }
  return sketch.pick(keys);
}

std::vector<Setting> change_of(const Setting& key) {
  return {{"key", "'" + key.key + "'"}, {"value", key.pattern, AxisKind::Change}};
}

void change_once(Sketch& sketch) { sketch.send("SetParameter", change_of(key_to_change(sketch))); }

void change_within_a_list(Sketch& sketch) {
  std::vector<Setting> elements = sketch.early_axes;
  // The keys of [pack] matter only at the start.
  std::erase_if(elements, [](const Setting& one) {
    return one.kind != AxisKind::Key || !has(one.key, "[") || one.key.starts_with("pack.");
  });
  if (elements.empty()) return change_once(sketch);
  sketch.send("SetParameter", change_of(sketch.pick(elements)));
}

void change_several_at_one_tick(Sketch& sketch) {
  const double at_s = sketch.next_s;
  for (int count = sketch.dice.whole(2, 4); count > 0; --count) {
    sketch.next_s = at_s;
    change_once(sketch);
  }
}

void change_nothing(Sketch& sketch) {
  const Setting key = key_to_change(sketch);
  sketch.values.emplace(key.key, sketch.draw(key.pattern));
  sketch.send("SetParameter", change_of({key.key, sketch.values[key.key]}));
}

void change_back_and_forth(Sketch& sketch) {
  const Setting key = key_to_change(sketch);
  sketch.repeat("SetParameter", change_of(key));
  if (!sketch.dice.one_in(3)) sketch.repeat("SetParameter", change_of(key));
}

/// The change itself ends a route, and with it the run, between two steps.
void change_to_arrive(Sketch& sketch) {
  if (sketch.is_bench || sketch.tables.contains("supervisor")) return change_once(sketch);
  sketch.goal = "route_time_s";
  sketch.stop_at_goal();
  // The autopilot reaches one node a tick, so only on the last leg does the route end at once.
  const double at_s = sketch.next_s;
  sketch.send("AutoDriveCommand",
              {{"route", "[{target_pos = [<-20.0:20>, 15]}]", AxisKind::Structure}});
  sketch.next_s = at_s + sketch.dice.real(0, 1);
  sketch.send("SetParameter", change_of({"autopilot.arrival_radius_m", "<20.0:80>"}));
}

void send_message_fault(Sketch& sketch, const std::string& message) {
  std::vector<Setting> fields{{"message", "'" + message + "'"}};
  if (sketch.dice.one_in(2)) {
    fields.push_back({"action", "'Drop'"});
  } else {
    fields.insert(fields.end(), {{"action", "'Delay'"}, {"delay_s", "<0.01:4>"}});
  }
  if (!sketch.dice.one_in(3)) fields.push_back({"duration_s", "<1.0:10>"});
  sketch.send("MessageFault", fields);
  if (sketch.dice.one_in(5)) sketch.send("MessageFault", {fields[0], {"action", "'Clear'"}});
}

bool can_be_faulted(std::string_view message) {
  return message != "SetParameter" && message != "MessageFault";
}

void fault_any_message(Sketch& sketch) {
  std::vector<std::string> names;
  for (const MessageSpec& message : simulator().schema.messages) {
    const MessageInfo& info = message.info;
    if (info.direction == Direction::Internal || !can_be_faulted(info.name)) continue;
    names.emplace_back(info.name);
  }
  send_message_fault(sketch, sketch.pick(names));
}

/// Models listen to these too, so a fault in them shows in the results.
void fault_a_report(Sketch& sketch) {
  if (sketch.dice.one_in(2)) sketch.next_s = sketch.from_s;
  send_message_fault(sketch, sketch.controller == "trajectory"
                                 ? "TrajectoryStatus"
                                 : sketch.draw("(RouteLeg|RouteLeg|AutoDriveStatus)"));
}

/// The fault begins just before an event, so that it has something to act on.
void fault_an_event(Sketch& sketch) {
  if (sketch.sent.empty()) return fault_any_message(sketch);
  const Sketch::Message victim = sketch.pick(sketch.sent);
  if (!can_be_faulted(victim.name)) return fault_any_message(sketch);
  sketch.next_s = std::max(victim.at_s - sketch.dice.real(0, 1), sketch.from_s);
  send_message_fault(sketch, victim.name);
}

constexpr void (*fault_recipes[])(Sketch&) = {
    change_once,           change_within_a_list, change_several_at_one_tick, change_nothing,
    change_back_and_forth, change_to_arrive,     fault_any_message,          fault_a_report,
    fault_an_event,        fault_an_event};

}  // namespace

void add_fault(Sketch& sketch) { sketch.pick(fault_recipes)(sketch); }

}  // namespace simrun::test
