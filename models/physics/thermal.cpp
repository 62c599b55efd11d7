#include "models/physics/thermal.hpp"

#include "models/physics/battery.hpp"
#include "models/physics/drivetrain.hpp"
#include "models/physics/given_keys.hpp"
#include "models/physics/kinematics.hpp"
#include "models/physics/motor.hpp"
#include "models/physics/pack.hpp"

namespace simrun {
namespace {

// Losses below this leave any real motor far from its limits, however it is cooled.
constexpr double least_notable_loss_w = 50;

// This stands in for the speed of routes, profiles and clients.
constexpr double assumed_speed_mps = 5;

double fastest_command_mps(const Scenario& scenario) {
  const double mps_per_rpm = scenario.params<VehicleParams>().mps_per_rpm;
  const Script& script = *scenario.script;
  double fastest_mps = 0;
  const auto note = [&](double mps) { fastest_mps = std::max(fastest_mps, std::abs(mps)); };
  for (const Event& event : script.events) {
    const std::byte* payload = script.payloads.data() + event.offset;
    if (event.message_id == Drive::info.id) {
      note(as_received<Drive>(payload, 1).speed_mps);
    } else if (event.message_id == MotorRamp::info.id) {
      note(as_received<MotorRamp>(payload, 1).to_rpm * mps_per_rpm);
    } else if (event.message_id == MotorSequence::info.id) {
      const auto steps = as_received<MotorSequence>(payload, event.pages);
      for (std::size_t step = 0; step < steps.size(); ++step)
        note(steps[step].speed_rpm * mps_per_rpm);
    }
  }
  return std::min(fastest_mps > 0 ? fastest_mps : assumed_speed_mps,
                  scenario.params<MotorParams>().max_rpm * mps_per_rpm);
}

/// A rough figure for the drive's losses at a steady speed, which decides only whether to warn.
double likely_loss_w(const Scenario& scenario, const GivenKeys& keys) {
  const auto& drive = scenario.params<DrivetrainParams>();
  const double speed_mps = fastest_command_mps(scenario);
  const double grade = std::abs(keys.value_of("environment.incline_percent").number) / 100;
  const double force_n = (drive.mass_kg + drive.payload_kg) * gravity_mps2 *
                             (drive.rolling_share(drive.mass_kg, rolling_reference_c) + grade) +
                         drive.drag_n_per_mps2(rolling_reference_c) * speed_mps * speed_mps;
  return std::min(force_n * speed_mps, drive.max_power_w) * (1 / drive.efficiency - 1) +
         or_zero(drive.copper_loss_w_per_n2) * force_n * force_n;
}

/// Whether a check or a stop condition rests on the temperature of that body.
bool judges_temperature(const Scenario& scenario, std::string_view body) {
  const auto rests_on_it = [&](const Text<64>& quantity) {
    const std::string_view name = quantity.view();
    return name.ends_with(fmt::format("{}_temp_c", body)) || name == "overheated_s" ||
           name == "derating_from_s";
  };
  const auto& run = scenario.params<RunSettings>();
  return std::ranges::any_of(scenario.checks,
                             [&](const Check& check) {
                               return rests_on_it(check.signal) || rests_on_it(check.summary);
                             }) ||
         std::any_of(run.stop.begin(), run.stop.begin() + run.stops,
                     [&](const StopCondition& stop) {
                       return rests_on_it(stop.signal) || rests_on_it(stop.when);
                     });
}

}  // namespace

// The default rates suit the ideal vehicle. They would keep a real motor or pack near ambient.
void Thermal::review_scenario(const Scenario& scenario, Draft& draft) {
  if (!has_circuit(scenario)) return;
  const GivenKeys keys(scenario, draft);
  const auto warn = [&](std::string_view body, double rate_per_s, double usual_per_s) {
    warn_at(
        fmt::format("thermal.{}_cooling_per_s", body),
        fmt::format("is not given, so the {} temperature rests on the default of {:g} and stays "
                    "far too low; a real one is nearer {:g}",
                    body, rate_per_s, usual_per_s),
        draft);
  };
  const auto& params = scenario.params<ThermalParams>();
  if (Drivetrain::used(scenario) && !keys.has("thermal.motor_cooling_per_s") &&
      (judges_temperature(scenario, "motor") ||
       likely_loss_w(scenario, keys) > least_notable_loss_w)) {
    warn("motor", params.motor_cooling_per_s, 0.002);
  }
  if (!Pack::used(scenario) && !keys.has("thermal.battery_cooling_per_s") &&
      judges_temperature(scenario, "battery")) {
    warn("battery", params.battery_cooling_per_s, 0.0005);
  }
}

}  // namespace simrun
