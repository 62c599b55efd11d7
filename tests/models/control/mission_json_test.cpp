#include "models/control/mission/mission_json.hpp"

#include <doctest/doctest.h>

#include "engine/core/error.hpp"
#include "engine/input/toml.hpp"
#include "engine/scenario/field_reader.hpp"
#include "engine/scenario/field_writer.hpp"

namespace simrun {
namespace {

template <class Message>
Message through_toml(const Message& message) {
  const std::string text =
      write_toml(to_node(type_of<Message>, reinterpret_cast<const std::byte*>(&message)));
  Message back;
  Slots unswept;
  FieldReader(reinterpret_cast<std::byte*>(&back), Slot::Area::Payloads, 0, unswept)
      .read_message(parse_toml(text, Origin::named("recording")), type_of<Message>, 0, "", {});
  return back;
}

TEST_CASE("a JSON command fills as many payloads as it needs") {
  std::string json = R"({"action": "START", "stops": [)";
  for (int stop = 0; stop < 9; ++stop) {
    json += R"({"position": {"longitude": 0.1, "latitude": )" + std::to_string(stop) + "}},";
  }
  json.back() = ']';
  const std::vector<MissionCommand> pages = command_from_json(json + "}", "link");
  const Paged<MissionCommand> command(pages);
  REQUIRE(command.size() == 9);
  CHECK(command[8].position.latitude == 8);
  CHECK_THROWS_AS(command_from_json(json, "link"), InputError);
}

TEST_CASE("the mission's inbound messages read back from a recording") {
  const MissionCommand back = through_toml(
      MissionCommand{MissionAction::Start, "Süd", 2, {Station{"\"A\"", {0.1, -0.7, 3}}}});
  CHECK(back.action == MissionAction::Start);
  CHECK(back.route.view() == "Süd");
  CHECK(back.num_stations == 2);
  CHECK(back.stations[0].name.view() == "\"A\"");
  CHECK(back.stations[0].position.longitude == -0.7);
  CHECK(through_toml(MissionCommand{}).num_stations == 0);
  CHECK_FALSE(is_set(through_toml(Obstacle{}).duration_s));
  CHECK(through_toml(LinkOutage{{0}}).duration_s == 0);
}

}  // namespace
}  // namespace simrun
