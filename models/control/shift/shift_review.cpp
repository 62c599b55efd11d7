// What is wrong with a shift, as far as that shows before the run.
#include "engine/input/key_path.hpp"
#include "models/control/autopilot/autopilot.hpp"
#include "models/control/shift/shift.hpp"
#include "models/physics/charger.hpp"
#include "models/physics/drivetrain.hpp"
#include "models/physics/given_keys.hpp"
#include "models/physics/kinematics.hpp"
#include "models/physics/motor.hpp"

namespace simrun {
namespace {

std::string stop_key(std::size_t index, std::string_view member) {
  return member_path(element_path("shift.stops", index), member);
}

void validate_places(const PlacesParams& places) {
  for (const NamedPlace& place : places.all()) {
    const bool is_whole =
        is_set(place.x) == is_set(place.y) && is_set(place.latitude) == is_set(place.longitude);
    if (is_whole && is_set(place.x) != is_set(place.latitude)) continue;
    throw KeyError(member_path("places", place.name.view()),
                   "must be [x, y] in metres, or { latitude, longitude }");
  }
}

void validate_waypoints(const ShiftStop& stop, std::size_t index) {
  for (std::size_t via = 0; via < stop.num_via; ++via) {
    const Waypoint& point = stop.via[via];
    if (is_set(point.x) == is_set(point.y) && is_set(point.x) == point.place.empty()) continue;
    throw KeyError(element_path(stop_key(index, "via"), via),
                   "must be the name of a place, or [x, y] in metres");
  }
}

/// Whether a lap has a wait, or a node that is out of reach from where it starts.
bool takes_time(const Scenario& scenario) {
  const auto stops = scenario.params<ShiftParams>().all_stops();
  const std::vector<ShiftPlan::Way>& ways = scenario.attachment<ShiftPlan>()->to_stops;
  const LocalPoint start = Leg(ways.back(), &stops.back(), scenario).destination();
  const double reach_m = scenario.params<AutopilotParams>().arrival_radius_m;
  for (std::size_t index = 0; index < stops.size(); ++index) {
    if (to_ticks(stops[index].wait_s) > 0) return true;
    const Leg leg(ways[index], &stops[index], scenario);
    for (std::size_t node = 0; node < leg.size(); ++node) {
      if (leg.wait_s(node) > 0 || gap_m(start, leg.position(node)) > reach_m) return true;
    }
  }
  return false;
}

/// A lap ends where it began, so any height that it gains is energy from or to nowhere.
void review_heights(const Scenario& scenario, Draft& draft) {
  // Recorded elevations never close exactly.
  constexpr double least_gap_m = 0.5;
  constexpr double least_gap_share = 0.1;
  if (!Drivetrain::used(scenario) || scenario.params<ShiftParams>().laps == 1) return;
  if (GivenKeys(scenario, draft).value_of("environment.incline_percent").number != 0) {
    warn_at("environment.incline_percent",
            "is uphill whichever way the vehicle faces, so a lap may never come back to its "
            "height; a stop's file can give slopes that do",
            draft);
  }
  const auto stops = scenario.params<ShiftParams>().all_stops();
  double net_m = 0;
  double up_and_down_m = 0;
  for (std::size_t index = 0; index < stops.size(); ++index) {
    const Leg leg(scenario.attachment<ShiftPlan>()->to_stops[index], &stops[index], scenario);
    for (std::size_t node = 1; node < leg.size(); ++node) {
      const double rise_m = or_zero(leg.slope_percent(node)) / 100 *
                            gap_m(leg.position(node - 1), leg.position(node));
      net_m += rise_m;
      up_and_down_m += std::abs(rise_m);
    }
  }
  if (std::abs(net_m) <= std::max(least_gap_m, least_gap_share * up_and_down_m)) return;
  warn_at("shift.stops",
          fmt::format("each lap ends {:.1f} m {} than it began, as only files have slopes; give "
                      "the way back a file too",
                      std::abs(net_m), net_m > 0 ? "higher" : "lower"),
          draft);
}

}  // namespace

void Shift::validate(const Scenario& scenario) {
  const auto& params = scenario.params<ShiftParams>();
  if (is_on_bench(scenario)) throw KeyError("shift", "cannot go with a profile of current");
  if (params.num_stops == 0) throw KeyError("shift.stops", "needs at least one stop");
  if (is_set(params.laps) && params.laps != std::floor(params.laps)) {
    throw KeyError("shift.laps", fmt::format("must be a whole number, not {}", params.laps));
  }
  validate_places(scenario.params<PlacesParams>());
  for (std::size_t index = 0; index < params.num_stops; ++index) {
    validate_waypoints(params.stops[index], index);
  }
  if (params.laps != 1 && !takes_time(scenario)) {
    throw KeyError("shift.stops",
                   "a lap has no length and no waits; add a stop elsewhere, or a wait_s");
  }
}

void Shift::review_scenario(const Scenario& scenario, Draft& draft) {
  const auto warn = [&](const std::string& key, std::string_view problem) {
    draft.warnings.push_back(located(nearest_node(draft.root, key).origin, key, problem));
  };
  const auto warn_if_too_fast = [&](const std::string& key, double speed_mps) {
    const double top_mps =
        scenario.params<MotorParams>().max_rpm * scenario.params<VehicleParams>().mps_per_rpm;
    if (!is_set(speed_mps) || speed_mps <= top_mps * (1 + 1e-9)) return;
    warn(key,
         fmt::format("is clamped to {:g} m/s, motor.max_rpm times vehicle.mps_per_rpm", top_mps));
  };
  warn_if_too_fast("shift.speed_mps", scenario.params<ShiftParams>().speed_mps);
  const auto stops = scenario.params<ShiftParams>().all_stops();
  const bool has_mass = Drivetrain::used(scenario);
  constexpr std::string_view needs_mass = "has no effect without a [drivetrain]";
  for (std::size_t index = 0; index < stops.size(); ++index) {
    const ShiftStop& stop = stops[index];
    warn_if_too_fast(stop_key(index, "speed_mps"), stop.speed_mps);
    if (!has_mass && is_set(stop.payload_kg)) warn(stop_key(index, "payload_kg"), needs_mass);
    if (stop.extra_load_w > 0 && (!has_mass || stop.wait_s == 0)) {
      warn(stop_key(index, "extra_load_w"),
           has_mass ? "has no effect without a wait_s" : needs_mass);
    }
  }
  review_heights(scenario, draft);
  const auto has_speed = [](const ShiftStop& stop) { return is_set(stop.speed_mps); };
  const bool has_charger = !scenario.params<ChargerParams>().at.empty();
  if (is_set(scenario.params<ShiftParams>().speed_mps) && !has_charger &&
      std::ranges::all_of(stops, has_speed)) {
    warn("shift.speed_mps", "has no effect, as each stop has a speed_mps of its own");
  }
  if (scenario.gives<ChargerParams>() && !has_charger && !scenario.sends<StartCharging>()) {
    warn("charger", "the shift never goes to it, as it has no `at`");
  }
}

}  // namespace simrun
