// The public Simulation: sending, stepping, reading, copying and saving.
#include "cli/simulation.hpp"

#include <doctest/doctest.h>

#include "engine/scenario/compile.hpp"
#include "engine/scenario/fault_messages.hpp"
#include "engine/sweep/worker.hpp"
#include "tests/support/dice.hpp"

namespace simrun::test {
namespace {

const std::string big_pack = "duration_s = 100\nbattery.resistance_ohm = 0.00001\n";

template <class... Models>
Simulation open_text(const std::string& toml) {
  const Simulator& models = simulator_with<Models...>();
  return {models, std::make_shared<const Scenario>(compile(models.schema, draft_of(toml)))};
}

MotorSequence hold_rpm(std::int16_t rpm) { return {1, 1, {MotorSubCmd{rpm, 60'000'000}}}; }

#define CHECK_REFUSED(call, text) CHECK_THROWS_WITH_AS(call, doctest::Contains(text), InputError)

TEST_CASE("simulation: it steps, and stops at its end") {
  Simulation sim = open_text(big_pack);
  sim.send(hold_rpm(200));
  CHECK(sim.step(150) == 150);
  CHECK_NEAR(sim.signal("x_m"), 3, 1e-12);
  CHECK(sim.signal(sim.signal_index("time_s")) == 1.5);
  CHECK_NEAR(sim.summary().at("distance_m"), 3, 1e-12);
  CHECK(sim.outcome().status == RunStatus::Interrupted);
  CHECK(sim.step(1'000'000) == 9850);
  CHECK(sim.is_over());
  CHECK(sim.outcome().passed());
  CHECK(sim.step() == 0);
  CHECK_REFUSED(sim.send(hold_rpm(1)), "over");
}

TEST_CASE("simulation: bad input is refused by name, and changes nothing") {
  Simulation sim = open_text(big_pack);
  CHECK_REFUSED((void)sim.signal("xm"), "did you mean 'x_m'");
  CHECK_REFUSED((void)sim.signal("ocv_v"), "does not use");
  CHECK_REFUSED((void)sim.signal(std::size_t{999}), "no signal");
  CHECK_REFUSED(sim.step(-1), "cannot take");
  CHECK_REFUSED(sim.send(Steering{unset}), "Steering.yaw_rate_rad_s: must be a finite");
  CHECK_REFUSED(sim.send(MotorSequence{1, 6}), "at most 5");
  CHECK_REFUSED(sim.send(MotorLock{true}), "only models send");
  CHECK_REFUSED(sim.send(Obstacle{}), "needs a [mission]");
  CHECK_REFUSED(sim.send(SetParameter{"battery.min_voltage_v", 13}), "must be below max_voltage_v");
  CHECK_REFUSED(sim.send("Steerng"), "did you mean 'Steering'");
  CHECK_REFUSED(sim.send("Steering", "at_s = 3"), "takes no time");
  CHECK_REFUSED(sim.send("AutoDriveCommand", "file = 'a.gpx'"), "own events");
  sim.run();
  CHECK(sim.summary().at("energy_j") == run(big_pack).summary.at("energy_j"));
}

TEST_CASE("simulation: a change that is sent takes effect at the next step") {
  Simulation sim = open_text(big_pack + hold(0, 100, 100));
  sim.step(100);
  sim.send(SetParameter{"vehicle.mps_per_rpm", 0.03});
  sim.step(100);
  CHECK_NEAR(sim.signal("x_m"), 1 + 3, 1e-12);
}

TEST_CASE("simulation: a sent change that clashes with a later event fails the run") {
  Simulation sim =
      open_text(big_pack + event(5, "SetParameter", "key = 'battery.max_voltage_v'\nvalue = 11"));
  sim.send(SetParameter{"battery.min_voltage_v", 12});
  sim.run();
  CHECK(sim.tick() == 500);
  CHECK(has(sim.outcome().failure, "battery.min_voltage_v must be below"));
}

TEST_CASE("simulation: outbound messages wait until they are taken") {
  Simulation sim = open_text(big_pack + hold(0, 100, 100));
  sim.take_messages();
  for (int poll = 0; poll < 500; ++poll) {
    sim.step(10);
    sim.send(KinematicsRequest{});
  }
  const std::vector<OutboundMessage> replies = Simulation(sim).take_messages();
  REQUIRE(replies.size() == 500);
  CHECK(replies[499].tick() == 5000);
  CHECK_NEAR(replies[499].as<KinematicsData>().position_m, 50, 1e-4);
  CHECK(replies[0].fields().find("speed_mps")->number == 1);
  CHECK_REFUSED((void)replies[0].as<PowerData>(), "not a PowerData");
  CHECK(sim.take_messages().size() == 500);
  CHECK(sim.take_messages().empty());
}

TEST_CASE("simulation: a copy and a restored state outlive their source, with its long lists") {
  std::vector<MotorSubCmd> steps;
  for (std::int16_t rpm = 10; rpm <= 120; rpm += 10) steps.push_back({rpm, 1'000'000});
  auto source = std::make_unique<Simulation>(open_text(big_pack));
  source->send(MessageFault{"MotorSequence", FaultAction::Delay, 1});
  source->send(MotorSequence{}, steps);
  source->step(50);
  Simulation copy = *source;
  Simulation restored = open_text(big_pack);
  restored.restore(source->save());
  source->send(SetParameter{"motor.max_rpm", 1});
  source.reset();
  for (Simulation* sim : {&copy, &restored}) {
    sim->run();
    CHECK_NEAR(sim->signal("x_m"), 0.1 * (12 * 13 / 2.0), 1e-9);
  }
}

TEST_CASE("simulation: bytes that are damaged or foreign are refused") {
  Simulation sim = open_text(big_pack + hold(0, 100, 100));
  sim.step(7);
  const std::vector<std::byte> saved = sim.save();
  sim.step(1);
  Dice dice(1);
  for (int trial = 0; trial < 50; ++trial) {
    std::vector<std::byte> damaged = saved;
    const auto at = static_cast<std::size_t>(dice.whole(0, static_cast<int>(saved.size()) - 1));
    damaged[at] ^= std::byte{1} << dice.whole(0, 7);
    CHECK_REFUSED(sim.restore(damaged), "cannot restore");
    CHECK_REFUSED(sim.restore(std::span(saved).first(at)), "cannot restore");
  }
  CHECK(sim.tick() == 8);
  CHECK_REFUSED(open_text(big_pack + hold(0, 101, 100)).restore(saved), "another scenario");
}

// Drives each route that it hears of to its last node, after a second.
struct Follower : Model<Follower> {
  static constexpr std::string_view name = "follower";
  using Receives = List<AutoDriveCommand>;
  using Publishes = List<AutoDriveCommand>;

  void on(const Paged<AutoDriveCommand>& command, Port& port) {
    if (port.sender() == port.self()) return;
    route = command;
    port.wake_in(100);
  }
  void wake(Port& port) const {
    port.publish(AutoDriveCommand{.num_nodes = 1, .route = {route[route.size() - 1]}});
  }

  Paged<AutoDriveCommand> route;
};

TEST_CASE("simulation: an own model that keeps a long list is saved with it") {
  std::string nodes;
  for (int node = 1; node <= 20; ++node) nodes += "{target_pos = [" + text(node * 5) + ", 0]},";
  const std::string toml = big_pack + event(0, "AutoDriveCommand", "route = [" + nodes + "]");
  const std::vector<std::byte> saved = open_text<Follower>(toml).save();
  Simulation sim = open_text<Follower>(toml);
  sim.restore(saved);
  sim.run();
  CHECK_NEAR(sim.signal("x_m"), 100, 0.1);
  CHECK_REFUSED(open_text(toml).restore(saved), "another build");
}

struct Hoarder : Model<Hoarder> {
  static constexpr std::string_view name = "hoarder";
  struct Summary {
    double wakes;
    static constexpr auto fields() {
      using Self = Summary;
      return std::array{SIMRUN_FIELD(wakes, "", "")};
    }
  };

  static void start(Port& port) { port.wake_in(1); }
  void wake(Port& port) {
    ticks.push_back(port.tick());
    port.wake_in(1);
  }
  [[nodiscard]] Summary summary(const Port& /*port*/) const {
    return {static_cast<double>(ticks.size())};
  }

  std::vector<Tick> ticks;
};

// Stops the vehicle after 5 m, which it reads through a pointer.
struct Pointing : Model<Pointing> {
  static constexpr std::string_view name = "pointing";
  using Publishes = List<MotorLock>;

  void start(Port& port) {
    x_m = &port.now().x_m;
    port.wake_in(1);
  }
  void wake(Port& port) const { *x_m < 4.999 ? port.wake_in(1) : port.publish(MotorLock{true}); }

  const double* x_m = nullptr;
};

TEST_CASE("simulation: an own model that points into the vehicle reads its own copy") {
  const std::string toml = big_pack + hold(0, 100, 100);
  auto source = std::make_unique<Simulation>(open_text<Pointing>(toml));
  Simulation copy = *source;
  source.reset();
  copy.run();
  CHECK_NEAR(copy.signal("x_m"), 5, 1e-9);

  const SweepPlan plan(simulator_with<Pointing>(),
                       draft_of(toml + event(3, "Steering") + R"([sweep.vary]
                         'event[1].yaw_rate_rad_s' = {from = 0, to = 1e-9, count = 16})"));
  const BlockLayout layout(plan);
  Block block(layout, 0);
  SweepWorker(plan, layout, Target::Baseline).run(block, std::atomic{false});
  CHECK_NEAR(block.cell(layout.summary(1), 15), 5, 1e-9);  // distance_m
}

TEST_CASE("simulation: an own model with containers or pointers is copied, but not saved") {
  Simulation sim = open_text<Hoarder>(big_pack);
  sim.step(30);
  Simulation branch = sim;
  branch.step(12);
  CHECK(sim.summary().at("wakes") == 30);
  CHECK(branch.summary().at("wakes") == 42);
  CHECK_REFUSED((void)sim.save(), "'hoarder' owns containers");
  CHECK_REFUSED((void)open_text<Pointing>(big_pack).save(), "'pointing' holds a pointer");
}

struct Bystander : Model<Bystander> {
  static constexpr std::string_view name = "bystander";
};

struct Brake : Model<Brake> {
  static constexpr std::string_view name = "brake";
  using Publishes = List<MotorLock>;
  static void start(Port& port) { port.wake_in(100); }
  static void wake(Port& port) { port.publish(MotorLock{true}); }
};

TEST_CASE("simulation: the 32nd own model works like the first") {
  Assembly<Vehicle> models = vehicle_simulator();
  for (int count = 0; count < 31; ++count) models.add<Bystander>();
  models.add<Brake>();
  const Draft draft = draft_of(big_pack + hold(0, 100, 100));
  Simulation sim(models, std::make_shared<const Scenario>(compile(models.schema, draft)));
  sim.run();
  CHECK_NEAR(sim.signal("x_m"), 1, 1e-12);
}

}  // namespace
}  // namespace simrun::test
