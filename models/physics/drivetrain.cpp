#include "models/physics/drivetrain.hpp"

#include "models/physics/battery.hpp"
#include "models/physics/cell.hpp"
#include "models/physics/extra_loads.hpp"
#include "models/physics/pack.hpp"
#include "models/physics/thermal.hpp"

namespace simrun {
namespace {

constexpr double gravity_mps2 = 9.80665;

// Controllers plan on this much of what tyres and brakes can do.
constexpr double planning_share = 0.8;
constexpr double least_planning_mps2 = 0.01;

double kinetic_energy_j(double mass_kg, double speed_mps) {
  return mass_kg * speed_mps * speed_mps / 2;
}

// The charge that diffusion would leave out of reach if this run went on from full to empty. At a
// steady mean current the lag rises towards its settled value as 1 - exp(-t / diffusion_time_s).
double stranded_percent(const Drivetrain::Port& port, double spent_percent) {
  const double run_s = to_seconds(port.tick());
  const auto settled_share = [&](double after_s) {
    return 1 - math::exp(-after_s / port.params<CellParams>().diffusion_time_s);
  };
  const double settled_lag_percent = port.vehicle.plant.circuit.lag_percent / settled_share(run_s);
  if (settled_lag_percent <= 0) return 0;

  // What is stranded shortens the drive, and a shorter drive strands less. Each round towards that
  // fixed point shrinks the error by about the stranded share, so a few are enough.
  constexpr int rounds = 4;
  double final_lag_percent = 0;
  for (int round = 0; round < rounds; ++round) {
    const double full_to_empty_s = run_s * (100 - final_lag_percent) / spent_percent;
    final_lag_percent = std::min(settled_lag_percent * settled_share(full_to_empty_s), 100.0);
  }
  return final_lag_percent;
}

// Scales the distance by the energy under the open-circuit curve.
double range_km(const Drivetrain::Port& port) {
  const auto& cell = port.params<CellParams>();
  const double first_percent = port.params<BatteryParams>().initial_soc_percent;
  const double last_percent = port.now().soc_percent;
  if (last_percent >= first_percent || port.now().distance_m == 0) return unset;
  const double empty_percent = port.vehicle.is_pack_empty()
                                   ? last_percent
                                   : stranded_percent(port, first_percent - last_percent);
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
}

void Drivetrain::configure(Port& port) {
  const auto& params = port.params<DrivetrainParams>();
  auto& traction = port.edit(port.constants().traction);
  traction.rpm_per_mps = 1 / port.vehicle.mps_per_rpm();
  traction.drag_n_per_mps2 = params.air_density_kg_m3 * params.drag_area_m2 / 2;
  traction.max_gain_mps = params.max_accel_mps2 * dt_s;
  traction.max_power_w = params.max_power_w;
  traction.max_regen_w = params.max_regen_w;
  traction.regen_share = params.regen_fraction;
  traction.efficiency = params.efficiency;
  traction.inverse_efficiency = 1 / params.efficiency;
  traction.speed_tolerance_mps = params.speed_tolerance_mps;
  traction.motor_k_per_j = 1 / params.motor_heat_capacity_j_k;
  configure_loads(port);
  configure_mass(port);
  configure_road(port);
}

void Drivetrain::configure_loads(Port& port) const {
  const double extra_w = extra_loads_w_.sum();
  const double total_w = port.params<DrivetrainParams>().auxiliary_w + extra_w;
  port.edit(port.constants().traction).auxiliary_w = total_w;
  port.edit(port.vehicle.loads)
      .set_extra_share(extra_w > 0 ? extra_w / total_w : 0, port.vehicle.plant.balance.auxiliary_j);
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
  traction.rolling_n = mass_kg_ * normal_mps2 * params.rolling_resistance;
  traction.slope_n = mass_kg_ * normal_mps2 * grade;
  traction.grip_n = mass_kg_ * grip_mps2;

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
  const double auxiliary_j = port.vehicle.loads.auxiliary_j(served_j);
  const double extra_j = ExtraLoads::energy_j(port.vehicle);
  const double charged_j = plant::state_of<plant::Charging>(port.vehicle.plant).charged_j;
  const double used_j = now.energy_j + charged_j;
  const double spent_j = rolling_j + air_j + kinetic_j + brakes_j + loss_j + auxiliary_j + extra_j;
  // Terms that may be negative are sources then, and do not make the balance smaller.
  const double size_j =
      spent_j + std::max(slope_j, 0.0) - std::min(kinetic_j, 0.0) - std::min(extra_j, 0.0);
  const bool has_profile = port.vehicle.schedule.end_tick > 0;
  const auto& tracking = plant::state_of<plant::SpeedTracking>(port.vehicle.plant);
  return {.rolling_j = rolling_j,
          .air_j = air_j,
          .slope_j = slope_j,
          .kinetic_j = kinetic_j,
          .brakes_j = brakes_j,
          .drive_loss_j = loss_j,
          // A live client may send a load that the summary has no key for.
          .auxiliary_j = reports_extra_load_ ? auxiliary_j : auxiliary_j + extra_j,
          .balance_error_percent = size_j > 0 ? 100 * (used_j - spent_j - slope_j) / size_j : 0,
          .wh_per_km = now.distance_m > 0 ? used_j / 3.6 / now.distance_m : unset,
          .range_km = charged_j > 0 ? unset : range_km(port),
          .profile_missed_s = has_profile ? profile_missed_s(port) : unset,
          .max_speed_error_mps = has_profile ? tracking.max_error_mps : unset};
}

}  // namespace simrun
