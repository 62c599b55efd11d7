#include "models/control/mission/mission_json.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "engine/core/error.hpp"
#include "engine/input/toml.hpp"
#include "engine/scenario/draft.hpp"
#include "engine/scenario/field_reader.hpp"
#include "models/control/mission/extra_keys.hpp"

namespace simrun {
namespace {

using Json = nlohmann::json;
using OrderedJson = nlohmann::ordered_json;

Json parse(std::string_view text, std::string_view source) {
  if (text.size() > max_command_json_bytes) {
    throw InputError(fmt::format("{}: over {} MiB, the limit for a command", source,
                                 max_command_json_bytes >> 20U));
  }
  try {
    return Json::parse(text);
  } catch (const Json::exception& error) {
    // The message drops the library's own tag, and the input that it quotes, which may be very
    // long.
    std::string_view problem = error.what();
    problem.remove_prefix(problem.find(' ') + 1);
    problem = utf8_prefix(problem.substr(0, problem.find("; last read")), 200);
    throw InputError(fmt::format("{}: not valid JSON: {}", source, problem));
  }
}

Node node_of(const Json& value, const Origin& origin, std::size_t depth) {
  if (depth > max_nesting) {
    throw InputError(fmt::format("{}: nested over {} deep, the limit", *origin.file, max_nesting));
  }
  if (value.is_null()) throw InputError(*origin.file + ": null cannot stand for a whole entry");
  if (value.is_boolean()) return Node::of_bool(value.get<bool>(), origin);
  if (value.is_number()) return Node::of_float(value.get<double>(), origin);
  if (value.is_string()) return Node::of_text(value.get<std::string>(), origin);
  Node node = value.is_array() ? Node::array(origin) : Node::table(origin);
  for (auto item = value.begin(); item != value.end(); ++item) {
    if (value.is_object() && item->is_null()) continue;  // A null counts as left out.
    node.items.push_back(node_of(*item, origin, depth + 1));
    if (value.is_object()) node.items.back().key = item.key();
  }
  return node;
}

OrderedJson json_of(const GeoPoint& point) {
  return {
      {"latitude", point.latitude}, {"longitude", point.longitude}, {"altitude", point.altitude}};
}

OrderedJson json_of(const Station& station) {
  return {{"name", station.name.view()}, {"position", json_of(station.position)}};
}

std::string line_of(const OrderedJson& json) {
  return json.dump(-1, ' ', false, OrderedJson::error_handler_t::replace);
}

}  // namespace

Node command_keys(std::string_view json, std::string_view source, Warnings& warnings) {
  Node keys = node_of(parse(json, source), Origin::named(source), 0);
  if (keys.kind != Node::Kind::Table) {
    keys.refuse("", "a command is an object with action and stations, not " + keys.describe());
  }
  keys.take("stop");  // The protocol lists this key, but only the first of the stations counts.
  drop_extra_keys(keys, type_of<MissionCommand>, warnings);
  return keys;
}

std::vector<MissionCommand> command_from_json(std::string_view json, std::string_view source) {
  Warnings unheard;
  const Node keys = command_keys(json, source, unheard);
  std::vector<MissionCommand> pages(FieldReader::page_count(keys, type_of<MissionCommand>));
  Slots unswept;
  FieldReader(reinterpret_cast<std::byte*>(pages.data()), Slot::Area::Payloads, 0, unswept)
      .read_message(keys, type_of<MissionCommand>, 0, "", {});
  return pages;
}

void MissionCommand::expand(Node& event, Draft& draft) {
  const std::optional<Node> name = event.take("file");
  if (!name) return;
  name->expect(Node::Kind::Text, "file");
  const Inputs::File& file = draft.inputs.at(name->text);
  Node keys =
      command_keys(decode_text(*file.bytes, file.path, draft.warnings), file.path, draft.warnings);
  for (Node& item : keys.items) {
    if (const Node* own = event.find(item.key)) own->refuse(item.key, "is in the file as well");
    event.items.push_back(std::move(item));
  }
}

std::string to_json(const MissionStatus& status, bool is_reversing) {
  OrderedJson telemetry;
  if (is_set(status.telemetry.position.latitude)) {
    telemetry["position"] = json_of(status.telemetry.position);
  }
  const double speed_mps = status.telemetry.speed;
  telemetry["speed"] = is_reversing && speed_mps > 0 ? -speed_mps : speed_mps;
  telemetry["fuel"] = status.telemetry.fuel;
  // Fleet software rejects a status without a next stop, and takes an empty name to mean none.
  const Station next = is_set(status.next_stop.position.latitude) ? status.next_stop : Station{};
  return line_of(
      {{"state", name_of(status.state)}, {"telemetry", telemetry}, {"nextStop", json_of(next)}});
}

std::string to_json(const Paged<MissionError>& error) {
  OrderedJson stops = OrderedJson::array();
  for (std::size_t index = 0; index < error.size(); ++index) stops.push_back(json_of(error[index]));
  return line_of({{"finishedStops", stops}});
}

}  // namespace simrun
