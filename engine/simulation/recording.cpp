#include "engine/simulation/recording.hpp"

#include <fmt/core.h>

#include "engine/core/math.hpp"
#include "engine/input/toml.hpp"
#include "engine/scenario/fault_messages.hpp"
#include "engine/scenario/field_writer.hpp"

namespace simrun {
namespace {

namespace fs = std::filesystem;

// This much room is kept for the heading, and for paths that grow when they are rewritten.
constexpr std::size_t spare_bytes = 1U << 20U;

void point_to_files(Node& node, const Inputs& inputs, const fs::path& folder) {
  for (Node& item : node.items) {
    if (item.key == "file" && item.kind == Node::Kind::Text) {
      item.text = fs::proximate(inputs.at(item.text).path, folder);
    }
    point_to_files(item, inputs, folder);
  }
}

}  // namespace

Node to_event(const MessageSpec& message, const Envelope& envelope) {
  const Type& type = *message.type;
  Node event = to_node(type, envelope.payloads);
  event.take("reserved");
  for (const Field& field : type.fields) {
    for (std::size_t page = 1; field.is_paged && page < envelope.pages; ++page) {
      Node more = *to_node(type, envelope.payloads + page * type.size).take(field.name);
      std::vector<Node>& items = event.find(field.name)->items;
      std::move(more.items.begin(), more.items.end(), std::back_inserter(items));
    }
  }
  event.items.insert(event.items.begin(), Node::of_text(message.info.name))->key = "send";
  return event;
}

bool is_late_check(double at_s, double from_s, Tick ticks) {
  const double start_s = is_set(at_s) ? at_s : from_s;
  return is_set(start_s) && to_ticks(start_s) > ticks;
}

std::string late_checks_warning(std::size_t count) {
  return fmt::format("the session ended before {} of its checks, which are left out", count);
}

Recording::Recording(Draft start, const Scenario& scenario) : start_(std::move(start)) {
  // The start pose and the site follow from the first journey, which may now be a recorded one.
  for (std::size_t index = 0; index < scenario.is_derived.size(); ++index) {
    const TableSpec& table = scenario.schema->tables[index];
    if (!scenario.is_derived[index] || !table.model) continue;
    start_.root.set(table.info.name, to_node(*table.type, &scenario.tables[table.offset]));
  }
  const Node* events = start_.root.find("event");
  event_count_ = events != nullptr ? events->items.size() : 0;
  // TOML allows no [[event]] table after `event = []`.
  if (event_count_ == 0) start_.root.take("event");
  start_.root.take("fragment");
  start_.warnings.clear();
  start_bytes_ = write_toml(start_.root).size();
}

bool Recording::add(Tick tick, Node event) {
  event.items.insert(event.items.begin(), Node::of_float(to_seconds(tick)))->key = "at_s";
  // A live parameter change took effect when it was sent, not together with the changes before it.
  if (equal_ignoring_case(event.find("send")->text, SetParameter::info.name)) {
    event.set("on_its_own", Node::of_bool(true));
  }
  Node table = Node::table();
  table.set("event", Node::array()).items.push_back(std::move(event));
  const std::string text = write_toml(table);
  if (event_count_ >= max_events ||
      start_bytes_ + events_.size() + text.size() + spare_bytes > max_input_file_bytes) {
    return false;
  }
  events_ += text;
  ++event_count_;
  return true;
}

void Recording::close(Tick ticks) {
  start_.root.set("duration_s", Node::of_float(to_seconds(ticks)));
  Node* checks = start_.root.find("expect");
  if (checks == nullptr) return;
  const std::size_t late = std::erase_if(checks->items, [&](const Node& check) {
    const auto time_s = [&](std::string_view key) {
      const Node* time = check.find(key);
      return time != nullptr ? time->number : unset;
    };
    return is_late_check(time_s("at_s"), time_s("from_s"), ticks);
  });
  if (late > 0) start_.warnings.push_back(late_checks_warning(late));
}

Draft Recording::draft() const {
  return {parse_toml(write_toml(start_.root) + events_, Origin::named("the recording")),
          start_.inputs, start_.warnings};
}

std::string Recording::text_for(const fs::path& path) const {
  Node root = start_.root;
  root.take("name");  // Runs of the recording are named after its own file.
  point_to_files(root, start_.inputs, fs::absolute(path).parent_path());
  return "# Recorded by `simrun serve`. Running it repeats that session exactly.\n" +
         write_toml(root) + events_;
}

}  // namespace simrun
