// Users' models that load and charge the pack.
#include "models/messages/loads.hpp"

#include <doctest/doctest.h>

#include "cli/simulation.hpp"
#include "engine/scenario/compile.hpp"
#include "tests/support/runs.hpp"

namespace simrun::test {
namespace {

// The pack rests at 50 V, whatever its charge.
const std::string vehicle = R"(duration_s = 10
  battery = {model = 'circuit', initial_soc_percent = 50}
  cell = {capacity_ah = 1, ocv_v = [50, 50], resistance_ohm = 0.5, max_voltage_v = 60}
  drivetrain = {mass_kg = 50, auxiliary_w = 94}
)";

/// It draws 4 A for five seconds, and then carries 10 kg, draws 6 W and charges at 300 W.
struct Implement : Model<Implement> {
  static constexpr std::string_view name = "implement";
  using Publishes = List<PackLoad, ExtraLoad, Payload, StartCharging>;

  static void start(Port& port) {
    port.publish(PackLoad{4});
    port.wake_in(500);
  }
  static void wake(Port& port) {
    port.publish(PackLoad{});
    port.publish(ExtraLoad{6});
    port.publish(Payload{10});
    port.publish(StartCharging{.power_w = 300});
  }
};

Simulation with_implement(const std::string& toml) {
  const Simulator& models = simulator_with<Implement>();
  return {models, std::make_shared<const Scenario>(compile(models.schema, draft_of(toml)))};
}

TEST_CASE("loads: PackLoad shares the pack with a drivetrain, and is in the balance") {
  Simulation sim = with_implement(vehicle);
  sim.step(500);
  // 6 A leave 47 V, at which the other 2 A give 94 W.
  CHECK_NEAR(sim.signal("current_a"), 6, 1e-9);
  CHECK_NEAR(sim.summary().at("extra_load_j"), 4 * 47 * 5, 1e-6);
  CHECK_NEAR(sim.summary().at("auxiliary_j"), 94 * 5, 1e-6);
  CHECK_NEAR(sim.summary().at("balance_error_percent"), 0, 1e-9);
}

TEST_CASE("loads: a user's model charges, and its loads add to those of events") {
  Simulation sim =
      with_implement(vehicle + event(5, "ExtraLoad", "power_w = 20") +
                     event(5, "Payload", "mass_kg = 30") + event(6, "Drive", "speed_mps = 1"));
  sim.run();
  CHECK_NEAR(sim.summary().at("charged_j"), 300 * 5, 1e-6);
  CHECK_NEAR(sim.summary().at("extra_load_j"), (4 * 47 + 6 + 20) * 5, 1e-6);
  CHECK_NEAR(sim.summary().at("kinetic_j"), (50 + 10 + 30) / 2.0, 1e-9);
  CHECK_NEAR(sim.summary().at("balance_error_percent"), 0, 1e-9);
}

}  // namespace
}  // namespace simrun::test
