// A sensor rests while nobody receives its reports, and whoever does receive them gets them all.
#include <doctest/doctest.h>

#include "engine/scenario/compile.hpp"
#include "engine/simulation/batch.hpp"
#include "engine/simulation/run.hpp"
#include "engine/simulation/snapshot.hpp"
#include "models/physics/drive_shortcut.hpp"
#include "tests/engine/simulation/report_readers.hpp"
#include "tests/support/runs.hpp"

namespace simrun::test {
namespace {

constexpr int all_readers = (1 << sensor_report_count) - 1;

// It speeds up, turns and reverses, while two rates change and some reports are held back.
Scenario eventful_drive(int readers) {
  const std::string toml =
      "duration_s = 6\nbattery.model = 'circuit'\ndrivetrain.mass_kg = 20\n"
      "[wheels]\n[rover]\n[imu]\naccel_noise_mps2 = 0.1\n[gps]\nrate_hz = 0\n" +
      hold(0, 100, 2) + event(1, "Steering", "yaw_rate_rad_s = 0.3") + hold(2, -100, 4, 2) +
      event(1.55, "SetParameter", "key = 'gps.rate_hz'\nvalue = 3") +
      event(2.55, "SetParameter", "key = 'wheels.rate_hz'\nvalue = 7") +
      event(3, "MessageFault", "message = 'SensorBoardIMUInfo'\naction = 'Delay'\ndelay_s = 0.5");
  return compile(simulator_with_readers().schema, draft_of(toml + readers_table(readers)));
}

/// Does for a listener what the readers do.
struct ReportListener final : Listener {
  void on_message(Tick tick, const Envelope& envelope) override {
    std::size_t index = 0;
    SensorReports::for_each([&]<class Report>() {
      double& seen = reports[index++];
      if (const auto* report = envelope.as<Report>()) seen = folded_in(seen, tick, *report);
    });
  }

  Numbers reports = Numbers(sensor_report_count);
};

Numbers read_by_models(const Outcome& outcome) {
  return {outcome.summary.end() - sensor_report_count, outcome.summary.end()};
}

Numbers logged_reports() {
  ReportListener listener;
  run_to_end(simulator_with_readers(), eventful_drive(0), {&listener});
  REQUIRE(std::ranges::count(listener.reports, 0) == 0);
  return listener.reports;
}

TEST_CASE("only a sensor whose reports are received asks to be woken") {
  const auto first_alarm = [](const std::string& tables, std::vector<Listener*> listeners = {}) {
    const Simulator& models = simulator_with_readers();
    const Scenario scenario = compile(models.schema, draft_of("duration_s = 9\n" + tables));
    return Run(models, scenario, std::move(listeners), Rows::Skip).state().alarms.next_tick();
  };
  const std::string sensors = "[wheels]\nrate_hz = 4\n[rover]\n[imu]\n[gps]\n";
  ReportListener listener;
  CHECK(first_alarm(sensors) == never);
  CHECK(first_alarm(sensors + readers_table(0b00001)) == 25);
  CHECK(first_alarm(sensors + readers_table(0b00100)) == 20);
  CHECK(first_alarm(sensors + readers_table(0b01000)) == 9);  // It looks a step ahead of time.
  CHECK(first_alarm(sensors + readers_table(0b10000)) == 100);
  CHECK(first_alarm(sensors, {&listener}) == 9);
}

TEST_CASE("a model gets the reports that a log would hold, whichever others are read") {
  const Numbers logged = logged_reports();
  for (int readers = 1; readers <= all_readers; ++readers) {
    CAPTURE(readers);
    const Scenario scenario = eventful_drive(readers);
    Batch batch(simulator_with_readers(), {scenario}, drive_shortcut);
    batch.step(scenario.ticks());
    for (const Outcome& outcome :
         {run_to_end(simulator_with_readers(), scenario, {}, Rows::Skip), batch.outcome(0)}) {
      for (int report = 0; report < sensor_report_count; ++report) {
        if ((readers >> report) % 2 == 1) CHECK(read_by_models(outcome)[report] == logged[report]);
      }
    }
  }
}

TEST_CASE("a listener gets the reports that a log would hold, across a snapshot at any tick") {
  const Simulator& models = simulator_with_readers();
  const Numbers logged = logged_reports();
  const Scenario scenario = eventful_drive(0);
  for (Tick tick = 0; tick < scenario.ticks(); tick += 23) {
    CAPTURE(tick);
    ReportListener listener;
    Run first(models, scenario, {&listener}, Rows::Skip);
    first.advance(tick);
    const std::vector<std::byte> bytes = save_state(models, scenario, first.state());
    Run(models, scenario, restore_state(models, scenario, bytes), {&listener}).advance(never);
    CHECK(listener.reports == logged);
  }
}

}  // namespace
}  // namespace simrun::test
