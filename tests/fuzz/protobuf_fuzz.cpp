// Protobuf from live clients: a rover's envelope, and a trajectory plan.
#include "cli/links/external/proto_codec.hpp"
#include "cli/links/external/rover_commands.hpp"
#include "models/messages/trajectory.hpp"
#include "tests/fuzz/fuzz.hpp"

namespace simrun {
namespace {

void fuzz_protobuf(std::string_view bytes) {
  try {
    const RoverCommand command = read_rover_command(std::as_bytes(std::span(bytes)));
    require(!describe_rover_payload(command.field).empty(), "each payload has a name");
    require(!command.event || command.event->find("send") != nullptr, "events name their message");
  } catch (const InputError&) {  // The same bytes may still be a plan.
  }
  const Node plan = proto::decode_event<TrajectoryPlan>(bytes);
  require(plan.find("points")->items.size() <= bytes.size() / 2, "each point takes two bytes");
}

}  // namespace
}  // namespace simrun

SIMRUN_FUZZ(simrun::fuzz_protobuf);
