// A request in the controller's protocol: its header, and the arguments of its command.
#include <cmath>

#include "cli/links/external/controller_wire.hpp"
#include "tests/fuzz/fuzz.hpp"

namespace simrun::controller {
namespace {

void fuzz_controller_frame(std::string_view bytes) {
  const std::array frames{std::string(bytes)};
  const Request request = read_request(frames);
  if (!request.is_well_formed) return;
  require(bytes.starts_with(to_frame(request.type, request.sequence, request.payload)),
          "a request that is written again has the same bytes");
  const auto action = from_wire_code<SupervisorAction>(request.type);
  const auto command = action ? read_command(*action, request) : std::nullopt;
  if (!command) return;
  for (const double value : {command->velocity, command->x_m, command->y_m, command->speed_mps}) {
    require(std::isfinite(value), "only finite numbers reach the supervisor");
  }
  require(static_cast<std::size_t>(command->mode) < enum_names(SupervisorMode{}).size(),
          "only known modes reach the supervisor");
}

}  // namespace
}  // namespace simrun::controller

SIMRUN_FUZZ(simrun::controller::fuzz_controller_frame);
