#include "cli/exports/place_on_earth.hpp"

#include <fmt/core.h>

#include "cli/console/console.hpp"
#include "engine/scenario/compile.hpp"
#include "engine/scenario/field_reader.hpp"
#include "engine/simulation/run.hpp"
#include "models/messages/mission.hpp"
#include "models/world/site.hpp"

namespace simrun {
namespace {

GeoPoint read_site(const Node& table) {
  SiteParams site;
  Slots unswept;
  FieldReader(reinterpret_cast<std::byte*>(&site), Slot::Area::Payloads, 0, unswept)
      .read_struct(table, type_of<SiteParams>, 0, "site");
  return site;
}

// A mission places the origin only when its first station arrives, so the run is repeated that far.
std::optional<GeoPoint> origin_from_running(Draft draft, const Simulator& simulator, Tick ticks) {
  const Scenario scenario = compile(simulator.schema, std::move(draft));
  Run run(simulator, scenario, {}, Rows::Skip);
  const auto origin = [&] {
    return static_cast<const Vehicle*>(run.state().models.shared())->origin();
  };
  const Tick last = scenario.sends<MissionCommand>() ? ticks : 0;
  while (!origin() && !run.is_over() && run.tick() < last) {
    run.advance(std::min(last - run.tick(), 60 * ticks_per_s));
  }
  return origin();
}

}  // namespace

std::optional<LocalFrame> frame_of_run(const StoredLog& run, const Simulator& simulator) {
  Draft draft = run.draft();
  // The stored scenario has a [site] also where that was derived, as from a route's first point.
  if (const Node* site = draft.root.find(SiteParams::info.name)) {
    return LocalFrame(read_site(*site));
  }
  try {
    const auto origin = origin_from_running(std::move(draft), simulator, run.header().ticks);
    if (origin) return LocalFrame(*origin);
  } catch (const InputError& error) {
    // The log of a program with models of its own can still be exported without a place.
    print_warning(
        fmt::format("cannot tell whether the run has a place on Earth: {}", error.what()));
  }
  return std::nullopt;
}

}  // namespace simrun
