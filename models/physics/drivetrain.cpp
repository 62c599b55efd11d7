#include "models/physics/drivetrain.hpp"

#include "models/physics/battery.hpp"
#include "models/physics/cell.hpp"
#include "models/physics/extra_loads.hpp"
#include "models/physics/further_losses.hpp"
#include "models/physics/pack.hpp"
#include "models/physics/thermal.hpp"

namespace simrun {
namespace {

// Controllers plan on this much of what tyres and brakes can do.
constexpr double planning_share = 0.8;
constexpr double least_planning_mps2 = 0.01;

double kinetic_energy_j(double mass_kg, double speed_mps) {
  return mass_kg * speed_mps * speed_mps / 2;
}

plant::MotorEffort::Constants<double> effort_of(const DrivetrainParams& params, double weight_n) {
  return {.spot_skid_n = or_zero(params.skid_resistance) * weight_n,
          .half_track_m = or_zero(params.track_width_m) / 2,
          .fade_per_m = or_zero(1 / params.skid_fade_radius_m),
          .copper_w_per_n2 = or_zero(params.copper_loss_w_per_n2),
          .limits_regen = is_set(params.max_regen_n) ? 1.0 : 0.0,
          .max_regen_n = or_zero(params.max_regen_n)};
}

// Scales the distance by the energy under the open-circuit curve.
double range_km(const Drivetrain::Port& port) {
  const auto& cell = port.params<CellParams>();
  const double first_percent = port.params<BatteryParams>().initial_soc_percent;
  const double last_percent = port.now().soc_percent;
  if (last_percent >= first_percent || port.now().distance_m == 0) return unset;
  const double empty_percent =
      port.vehicle.is_pack_empty()
          ? last_percent
          : cell.stranded_percent(port.vehicle.plant.circuit.lag_percent, first_percent,
                                  last_percent, to_seconds(port.tick()));
  return port.now().distance_m / 1000 * (cell.area_below(100) - cell.area_below(empty_percent)) /
         (cell.area_below(first_percent) - cell.area_below(last_percent));
}

// All of the schedule is to be driven. Whatever ends that early, be it an empty pack, a fault or a
// stop condition, the rest is missed.
double profile_missed_s(const Drivetrain::Port& port) {
  const auto [end_tick, lost_tick] = port.vehicle.schedule;
  const auto undriven_ticks =
      static_cast<double>(end_tick - std::min({end_tick, port.tick(), lost_tick}));
  const auto& tracking = plant::state_of<plant::SpeedTracking>(port.vehicle.plant);
  return (tracking.missed_ticks + undriven_ticks) / ticks_per_s;
}

}  // namespace

bool Drivetrain::used(const Scenario& scenario) {
  return scenario.gives<DrivetrainParams>() && !is_on_bench(scenario);
}

void Drivetrain::validate(const Scenario& scenario) {
  if (!Cell::used(scenario)) {
    throw KeyError("drivetrain", "needs model = \"circuit\" in [battery], to take its power from");
  }
  const auto& params = scenario.params<DrivetrainParams>();
  if (params.skid_resistance > 0 && !is_set(params.track_width_m)) {
    throw KeyError("drivetrain.skid_resistance", "needs track_width_m");
  }
  // Some published values of B are negative, but never so far that the road would push.
  const double empty_kg = params.mass_kg + pack_mass_kg(scenario.params<PackParams>());
  const double a_n = params.rolling_share(empty_kg, rolling_reference_c) * empty_kg * gravity_mps2;
  if (params.road_load_b_n_per_mps <
      -2 * std::sqrt(a_n * params.drag_n_per_mps2(rolling_reference_c))) {
    throw KeyError("drivetrain.road_load_b_n_per_mps",
                   "makes the road load negative at some speed; give A and C with it");
  }
}

void Drivetrain::configure(Port& port) {
  const auto& params = port.params<DrivetrainParams>();
  auto& traction = port.edit(port.constants().traction);
  traction.rpm_per_mps = 1 / port.vehicle.mps_per_rpm();
  traction.max_gain_mps = params.max_accel_mps2 * dt_s;
  traction.max_power_w = params.max_power_w;
  traction.max_regen_w = params.max_regen_w;
  traction.regen_share = params.regen_fraction;
  traction.efficiency = params.efficiency;
  traction.inverse_efficiency = 1 / params.efficiency;
  traction.speed_tolerance_mps = params.speed_tolerance_mps;
  traction.motor_k_per_j = 1 / params.motor_heat_capacity_j_k;
  port.edit(plant::constants_of<plant::LinearDrag>(port.vehicle.plant)) = {
      or_zero(params.road_load_b_n_per_mps)};
  configure_loads(port);
  configure_mass(port);
  configure_road(port);
}

void Drivetrain::configure_loads(Port& port) const {
  const double extra_w = extra_loads_w_.sum();
  const auto& params = port.params<DrivetrainParams>();
  const double climate_w = params.climate_w(port.constants().air.temp_c);
  const double total_w = params.auxiliary_w + extra_w + climate_w;
  const auto share_of = [&](double load_w) { return load_w > 0 ? load_w / total_w : 0; };
  port.edit(port.constants().traction).auxiliary_w = total_w;
  port.edit(port.vehicle.loads)
      .set_shares(share_of(extra_w), share_of(climate_w), port.vehicle.plant.balance.auxiliary_j);
}

// The key and the messages say the same thing, so whichever is newer holds.
void Drivetrain::configure_mass(Port& port) {
  const auto& params = port.params<DrivetrainParams>();
  if (std::exchange(own_payload_kg_, params.payload_kg) != params.payload_kg) payloads_kg_ = {};
  const double payload_kg = payloads_kg_.has_any() ? payloads_kg_.sum() : params.payload_kg;
  const double mass_kg = params.mass_kg + payload_kg + pack_mass_kg(port.params<PackParams>());
  brought_j_ += kinetic_energy_j(mass_kg - std::exchange(mass_kg_, mass_kg), port.now().speed_mps);
  auto& traction = port.edit(port.constants().traction);
  traction.n_per_mps = mass_kg / dt_s;
  traction.mps_per_n = dt_s / mass_kg;
  traction.max_brake_n = params.max_brake_mps2 * mass_kg;
}

void Drivetrain::start(Port& port) {
  brought_j_ = kinetic_energy_j(mass_kg_, port.now().speed_mps);
  reports_extra_load_ = ExtraLoads::used(port.scenario());
  reports_further_losses_ = FurtherLosses::used(port.scenario());
  const auto& plant = port.vehicle.plant;
  port.start_at(plant.drive_now.incline_percent, plant.constants.traction.incline_percent);
  port.start_at(
      plant.drive_now.power_limit_percent,
      100 * plant.constants.derating.share(plant.now.motor_temp_c, plant.now.battery_temp_c));
  warnings_.watch(port);
}

void Drivetrain::react_to_change(Port& port) {
  on_road_change(port);
  warnings_.renew_tolerance(port);
}

void Drivetrain::on(const InternalEnvData& /*conditions*/, Port& port) {
  configure_loads(port);
  on_road_change(port);
}

void Drivetrain::on(const Slope& slope, Port& port) {
  incline_percent_ = slope.is_active ? std::optional(slope.incline_percent) : std::nullopt;
  on_road_change(port);
}

void Drivetrain::on(const ExtraLoad& load, Port& port) {
  extra_loads_w_.set(port.sender(), load.power_w);
  configure_loads(port);
  if (load.power_w > 0) warnings_.on_extra_load(port);
}

void Drivetrain::on(const Payload& payload, Port& port) {
  payloads_kg_.set(port.sender(), payload.mass_kg);
  configure_mass(port);
  configure_road(port);
}

void Drivetrain::on_road_change(Port& port) {
  configure_road(port);
  warnings_.on_road_change(incline_percent_ && port.vehicle.surroundings.incline_percent != 0,
                           port);
}

void Drivetrain::configure_road(Port& port) const {
  const auto& params = port.params<DrivetrainParams>();
  const Vehicle& vehicle = port.vehicle;
  auto& traction = port.edit(port.constants().traction);
  traction.incline_percent = incline_percent_.value_or(vehicle.surroundings.incline_percent);
  const double grade = traction.incline_percent / 100;
  const double normal_mps2 = gravity_mps2 / std::sqrt(1 + grade * grade);
  const double grip_mps2 = vehicle.surroundings.surface_friction * normal_mps2;
  const double ambient_c = port.constants().air.temp_c;
  const double empty_kg = params.mass_kg + pack_mass_kg(port.params<PackParams>());
  traction.drag_n_per_mps2 = params.drag_n_per_mps2(ambient_c);
  traction.rolling_n = mass_kg_ * normal_mps2 * params.rolling_share(empty_kg, ambient_c);
  traction.slope_n = mass_kg_ * normal_mps2 * grade;
  traction.grip_n = mass_kg_ * grip_mps2;
  port.edit(plant::constants_of<plant::MotorEffort>(vehicle.plant)) =
      effort_of(params, mass_kg_ * normal_mps2);

  const auto planned = [](double limit_mps2, double possible_mps2) {
    return std::max(planning_share * std::min(limit_mps2, possible_mps2), least_planning_mps2);
  };
  traction.planned_braking_mps2 =
      planned(params.max_brake_mps2, grip_mps2 - normal_mps2 * std::abs(grade));
  port.edit(vehicle.dynamics) = {.has_mass = true,
                                 .braking_mps2 = traction.planned_braking_mps2,
                                 .cornering_mps2 = planned(params.max_cornering_mps2, grip_mps2)};
}

Drivetrain::Summary Drivetrain::summary(const Port& port) const {
  const Signals<double>& now = port.now();
  const auto& [rolling_j, air_j, slope_j, brakes_j, loss_j, served_j] = port.vehicle.plant.balance;
  const double kinetic_j = kinetic_energy_j(mass_kg_, now.speed_mps) - brought_j_;
  const double auxiliary_j = port.vehicle.loads.split(served_j).auxiliary_j;
  const FurtherLosses::Summary further = FurtherLosses::of(port.vehicle);
  const double extra_j = ExtraLoads::energy_j(port.vehicle);
  const double charged_j = plant::state_of<plant::Charging>(port.vehicle.plant).charged_j;
  const double used_j = now.energy_j + charged_j;
  const double spent_j =
      rolling_j + air_j + kinetic_j + brakes_j + loss_j + auxiliary_j + extra_j + further.total_j();
  // Terms that may be negative are sources then, and do not make the balance smaller.
  const double size_j =
      spent_j + std::max(slope_j, 0.0) - std::min(kinetic_j, 0.0) - std::min(extra_j, 0.0);
  const bool has_profile = port.vehicle.schedule.end_tick > 0;
  const auto& tracking = plant::state_of<plant::SpeedTracking>(port.vehicle.plant);
  // An event or a live client may bring in a term that the summary has no key for. It then counts
  // towards the nearest line.
  const auto unlisted = reports_further_losses_ ? FurtherLosses::Summary{} : further;
  const double unlisted_load_j = unlisted.climate_j + (reports_extra_load_ ? 0 : extra_j);
  return {.rolling_j = rolling_j + unlisted.linear_drag_j + unlisted.skid_j,
          .air_j = air_j,
          .slope_j = slope_j,
          .kinetic_j = kinetic_j,
          .brakes_j = brakes_j,
          .drive_loss_j = loss_j + unlisted.copper_loss_j,
          .auxiliary_j = auxiliary_j + unlisted_load_j,
          .balance_error_percent = size_j > 0 ? 100 * (used_j - spent_j - slope_j) / size_j : 0,
          .wh_per_km = now.distance_m > 0 ? used_j / 3.6 / now.distance_m : unset,
          .range_km = charged_j > 0 ? unset : range_km(port),
          .profile_missed_s = has_profile ? profile_missed_s(port) : unset,
          .max_speed_error_mps = has_profile ? tracking.max_error_mps : unset};
}

}  // namespace simrun
