#include "models/physics/idle_keys.hpp"

#include <set>

#include "engine/input/key_path.hpp"
#include "engine/input/toml.hpp"
#include "models/messages/route.hpp"
#include "models/physics/drivetrain_params.hpp"
#include "models/physics/given_keys.hpp"
#include "models/physics/vehicle.hpp"

namespace simrun {
namespace {

/// What the rules ask of a scenario. Models and messages go by their names, since most of them lie
/// in folders that this one may not include.
class Setup {
 public:
  Setup(const Scenario& scenario, const Draft& draft) : keys(scenario, draft), scenario_(scenario) {
    const Schema& schema = *scenario.schema;
    for_each_model(scenario.used,
                   [&](std::size_t model) { names_.insert(schema.models[model].name); });
    const Script& script = *scenario.script;
    for (const Event& event : script.events) {
      names_.insert(schema.message(event.message_id).info.name);
      if (event.message_id != AutoDriveCommand::info.id) continue;
      const auto route = as_received<AutoDriveCommand>(&script.payloads[event.offset], 1);
      has_tuned_route_ |= route->use_environment_tuning;
    }
  }

  /// Whether the scenario uses any of these models, or sends any of these messages.
  template <class... Names>
  [[nodiscard]] bool has(Names... names) const {
    return (names_.contains(names) || ...);
  }

  /// Whether those keys are 0 for the whole run.
  template <class... Paths>
  [[nodiscard]] bool are_zero(Paths... paths) const {
    const auto is_zero = [&](std::string_view path) {
      const auto is_change = [](const GivenKeys::Key& key) { return key.event.has_value(); };
      return or_zero(keys.value_of(path).number) == 0 &&
             std::ranges::none_of(keys.matching(path), is_change);
    };
    return (is_zero(paths) && ...);
  }

  [[nodiscard]] bool gives_number(std::string_view path) const {
    return keys.value_of(path).is_number() && is_set(keys.value_of(path).number);
  }
  [[nodiscard]] bool names_column(std::string_view path) const {
    return !keys.value_of(path).text.empty();
  }

  [[nodiscard]] bool is_bench() const { return is_on_bench(scenario_); }
  [[nodiscard]] bool has_routes() const {
    return has("AutoDriveCommand", "MissionCommand", "SupervisorCommand", "shift");
  }
  [[nodiscard]] bool has_rover_drives() const { return has("DrivingBoardMotorMessage"); }
  [[nodiscard]] bool turns() const {
    return has_routes() || has_rover_drives() || has("Steering", "Drive", "TrajectoryPlan") ||
           names_column("profile.yaw_rate");
  }
  [[nodiscard]] bool moves() const {
    return turns() || has("MotorSequence", "MotorRamp") || (has("profile") && !is_bench());
  }
  [[nodiscard]] bool may_tune_routes() const {
    return has_tuned_route_ ||
           keys.has("mission.use_environment_tuning shift.use_environment_tuning");
  }
  [[nodiscard]] bool reads_slope() const { return may_tune_routes() || has("drivetrain", "imu"); }
  /// A scenario that sends no command waits for a client's, and a user's model may send any.
  [[nodiscard]] bool are_commands_known() const {
    return (moves() || is_bench()) && (scenario_.used & scenario_.schema->own_models()).none();
  }

  GivenKeys keys;

 private:
  const Scenario& scenario_;
  std::set<std::string_view> names_;
  bool has_tuned_route_ = false;
};

enum class Cause : std::uint8_t {
  Equations,  ///< The keys belong to other equations, which is a mistake even in a base.
  OtherKey,   ///< Another key sets them aside, as a scenario may well do to those of its base.
  Commands,   ///< Nothing that the scenario does calls on them.
};

struct IdleRule {
  std::string_view keys;  ///< As for `GivenKeys::matching`.
  Cause cause;
  bool (*holds)(const Setup&);
  std::string_view reason;
};

// A key is warned of by the first rule that holds. The pack warns of the keys that it replaces.
constexpr IdleRule idle_rules[] = {
    {"cell.* battery.cells_in_*", Cause::Equations, [](const Setup& s) { return !s.has("cell"); },
     R"(battery.model is "power_law"; make it "circuit", or give a [pack])"},
    {"battery.resistance_ohm battery.max_voltage_v battery.min_voltage_v", Cause::Equations,
     [](const Setup& s) { return s.has("cell"); }, "a circuit takes it from [cell]"},
    {"thermal.battery_heating_per_rpm", Cause::Equations,
     [](const Setup& s) { return s.has("cell"); }, "a circuit is heated by its losses"},
    {"battery.stop_when_empty", Cause::OtherKey,
     [](const Setup& s) { return s.has("cell") && !s.is_bench(); },
     "an empty circuit always stops the motor"},
    {"battery.idle_current_a battery.current_*", Cause::Equations,
     [](const Setup& s) { return s.has("drivetrain"); },
     "the load is the drivetrain and its auxiliary_w"},
    {"thermal.motor_heating_per_rpm", Cause::Equations,
     [](const Setup& s) { return s.has("drivetrain"); }, "a drivetrain is heated by its losses"},
    {"drivetrain.* battery.idle_current_a battery.current_* pack.kg_per_kwh profile.speed_* "
     "profile.grade*",
     Cause::OtherKey, [](const Setup& s) { return s.is_bench(); },
     "with profile.current or power, the pack stands on a test bench"},
    {"profile.current_*", Cause::OtherKey,
     [](const Setup& s) { return !s.names_column("profile.current"); },
     "profile.current names no column"},
    {"profile.power_unit", Cause::OtherKey,
     [](const Setup& s) { return !s.names_column("profile.power"); },
     "profile.power names no column"},
    {"profile.power_scale", Cause::OtherKey,
     [](const Setup& s) {
       return !s.names_column("profile.power") && !s.names_column("profile.measured_power");
     },
     "neither profile.power nor measured_power names a column"},
    {"profile.grade_unit", Cause::OtherKey,
     [](const Setup& s) { return s.names_column("profile.elevation"); },
     "profile.elevation gives the slope"},
    {"environment.ambient_temp_c", Cause::OtherKey,
     [](const Setup& s) { return s.names_column("profile.ambient"); },
     "profile.ambient takes its place"},
    {"environment.surface_friction autopilot.corner_cut_m protection.least_power_percent "
     "vehicle.speed_mps pack.kg_per_kwh EnvironmentData.surface_friction",
     Cause::OtherKey, [](const Setup& s) { return !s.has("drivetrain"); },
     "without [drivetrain], the vehicle has no mass and no limit on power"},
    {"pack.resistance_ohm pack.soc_percent", Cause::OtherKey,
     [](const Setup& s) { return !s.keys.has("pack.ocv_v"); },
     "it goes with pack.ocv_v, and a chemistry brings its own"},

    {"battery.current_exponent", Cause::OtherKey,
     [](const Setup& s) { return s.are_zero("battery.current_coefficient"); },
     "battery.current_coefficient is 0"},
    {"cell.diffusion_time_s cell.diffusion_activation_k cell.diffusion_factor "
     "cell.max_diffusion_percent",
     Cause::OtherKey, [](const Setup& s) { return s.are_zero("cell.diffusion_percent_per_a"); },
     "cell.diffusion_percent_per_a is 0"},
    {"drivetrain.rolling_resistance", Cause::OtherKey,
     [](const Setup& s) { return s.gives_number("drivetrain.road_load_a_n"); },
     "drivetrain.road_load_a_n takes its place"},
    {"drivetrain.drag_area_m2 drivetrain.air_density_kg_m3", Cause::OtherKey,
     [](const Setup& s) { return s.gives_number("drivetrain.road_load_c_n_per_mps2"); },
     "drivetrain.road_load_c_n_per_mps2 takes its place"},
    {"drivetrain.air_density_temp_c", Cause::OtherKey,
     [](const Setup& s) {
       return s.are_zero("drivetrain.drag_area_m2", "drivetrain.road_load_c_n_per_mps2");
     },
     "the vehicle has no drag"},
    {"drivetrain.heating_below_c", Cause::OtherKey,
     [](const Setup& s) { return s.are_zero("drivetrain.heating_w_per_k"); },
     "drivetrain.heating_w_per_k is 0"},
    {"drivetrain.cooling_above_c", Cause::OtherKey,
     [](const Setup& s) { return s.are_zero("drivetrain.cooling_w_per_k"); },
     "drivetrain.cooling_w_per_k is 0"},
    {"drivetrain.track_width_m drivetrain.skid_fade_radius_m", Cause::OtherKey,
     [](const Setup& s) { return s.are_zero("drivetrain.skid_resistance"); },
     "drivetrain.skid_resistance is 0"},
    {"drivetrain.air_density_kg_m3", Cause::OtherKey,
     [](const Setup& s) { return s.are_zero("drivetrain.drag_area_m2"); },
     "drivetrain.drag_area_m2 is 0"},
    {"drivetrain.max_regen_*", Cause::OtherKey,
     [](const Setup& s) { return s.are_zero("drivetrain.regen_fraction"); },
     "drivetrain.regen_fraction is 0"},
    {"autopilot.cruise_rpm", Cause::OtherKey,
     [](const Setup& s) { return s.keys.value_of("autopilot.speed_mps").is_number(); },
     "autopilot.speed_mps takes its place"},
    {"imu.seed", Cause::OtherKey,
     [](const Setup& s) { return s.are_zero("imu.accel_noise_mps2", "imu.gyro_noise_rad_s"); },
     "all the noise is 0"},
    {"gps.seed", Cause::OtherKey,
     [](const Setup& s) {
       return s.are_zero("gps.position_noise_m", "gps.altitude_noise_m", "gps.speed_noise_mps",
                         "gps.heading_noise_deg");
     },
     "all the noise is 0"},
    {"imu.accel_* imu.gyro_* imu.seed", Cause::OtherKey,
     [](const Setup& s) { return s.are_zero("imu.rate_hz"); }, "imu.rate_hz is 0"},
    {"gps.position_* gps.altitude_* gps.speed_* gps.heading_* gps.seed gps.satellites gps.hdop "
     "gps.vdop",
     Cause::OtherKey, [](const Setup& s) { return s.are_zero("gps.rate_hz"); }, "gps.rate_hz is 0"},

    {"motor.* vehicle.mps_per_rpm thermal.motor_*", Cause::Commands,
     [](const Setup& s) { return !s.moves(); }, "nothing in this scenario turns the motor"},
    {"vehicle.max_yaw_rate_rad_s vehicle.min_turn_radius_m drivetrain.skid_*", Cause::Commands,
     [](const Setup& s) { return !s.turns(); }, "nothing in this scenario steers"},
    {"autopilot.* health.missed_nodes_*", Cause::Commands,
     [](const Setup& s) { return !s.has_routes(); }, "this scenario drives no route"},
    {"autopilot.cruise_rpm autopilot.speed_mps", Cause::Commands,
     [](const Setup& s) {
       return s.keys.has("shift.speed_mps") && !s.has("AutoDriveCommand", "MissionCommand");
     },
     "shift.speed_mps takes its place"},
    {"drivetrain.max_cornering_mps2", Cause::Commands,
     [](const Setup& s) { return !s.has_routes() && !s.has_rover_drives(); },
     "only routes and rover drives plan their turns, and this scenario has none"},
    {"drivetrain.speed_tolerance_mps", Cause::Commands,
     [](const Setup& s) { return !s.has("profile"); }, "this scenario has no [profile]"},
    {"EnvironmentData.max_speed_rpm", Cause::Commands,
     [](const Setup& s) { return !s.may_tune_routes(); },
     "only routes with use_environment_tuning obey it"},
    {"environment.incline_percent EnvironmentData.incline_percent", Cause::Commands,
     [](const Setup& s) { return !s.reads_slope(); },
     "only a [drivetrain], an [imu] and routes with use_environment_tuning feel a slope"},
    {"cell.max_charge_a pack.max_charge_a", Cause::Commands,
     [](const Setup& s) { return !s.has("drivetrain", "charger", "PackLoad") && !s.is_bench(); },
     "nothing in this scenario charges the pack"},
    {"mission.dispatcher mission.dwell_s mission.use_environment_tuning", Cause::Commands,
     [](const Setup& s) { return !s.has("MissionCommand"); },
     "this scenario sends no MissionCommand"},
    {"trajectory.* health.tracking_*", Cause::Commands,
     [](const Setup& s) { return !s.has("TrajectoryPlan"); },
     "this scenario sends no TrajectoryPlan"},
    {"rover.speed_mps rover.progress_rate_hz", Cause::Commands,
     [](const Setup& s) { return !s.has_rover_drives(); },
     "this scenario sends no DrivingBoardMotorMessage"},
    {"supervisor.move_speed_mps supervisor.arming_s", Cause::Commands,
     [](const Setup& s) { return !s.has("SupervisorCommand"); },
     "this scenario sends no SupervisorCommand"},
};

bool differs_from_default(const GivenKeys::Key& key, const GivenKeys& keys) {
  return write_toml_value(keys.value_of(key.path)) != write_toml_value(keys.default_of(key.path));
}

}  // namespace

void review_idle_keys(const Scenario& scenario, Draft& draft) {
  const Setup setup(scenario, draft);
  std::set<const Node*> warned;
  for (const IdleRule& rule : idle_rules) {
    if (rule.cause == Cause::Commands && !setup.are_commands_known()) continue;
    std::vector<GivenKeys::Key> idle = setup.keys.matching(rule.keys);
    if (idle.empty() || !rule.holds(setup)) continue;
    // A scenario's own key counts even at its default, as that may be one value of a sweep.
    std::erase_if(idle, [&](const GivenKeys::Key& key) {
      const bool counts =
          key.is_own || (rule.cause == Cause::Equations && differs_from_default(key, setup.keys));
      return !counts || !warned.insert(key.node).second;
    });
    warn_of_no_effect(idle, rule.reason, draft);
  }
}

}  // namespace simrun
