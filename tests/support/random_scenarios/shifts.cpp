// Shifts with their places and chargers, and the messages that load or charge a vehicle.
#include <fmt/core.h>

#include "tests/support/random_scenarios/recipes.hpp"

namespace simrun::test {
namespace {

bool has_circuit(const Sketch& sketch) {
  const auto model = sketch.values.find("battery.model");
  return sketch.tables.contains("pack") ||
         (model != sketch.values.end() && model->second == "'circuit'");
}

void add_places(Sketch& sketch) {
  sketch.tables.insert("places");
  sketch.set({"places.dock", "[<-1.0:1>, <-1.0:1>]", AxisKind::Structure});
  sketch.set({"places.pick", "{x = <2.0:4>, y = <-2.0:2>}", AxisKind::Structure});
  sketch.offer({"places.dock[1]", "<-1.0:1>", AxisKind::Key});
  sketch.offer({"places.pick.x", "<2.0:4>", AxisKind::Key});
  if (sketch.dice.one_in(3)) {
    add_table(sketch, "site");
    sketch.set(
        {"places.drop", "{latitude = <46.99997:47.00003>, longitude = 15}", AxisKind::Structure});
  } else {
    sketch.set({"places.drop", "[<-3.0:3>, <1.0:3>]", AxisKind::Structure});
  }
}

void add_charger(Sketch& sketch) {
  sketch.set({"charger.current_a", "<0.5:20>", AxisKind::Key});
  for (const Setting& limit : {Setting{"charger.power_w", "<5.0:300>", AxisKind::Key},
                               Setting{"charger.voltage_v", "<12.0:34>", AxisKind::Key},
                               Setting{"charger.end_current_a", "<0.01:1>", AxisKind::Key},
                               Setting{"charger.min_temp_c", "<-5.0:10>", AxisKind::Key},
                               Setting{"charger.max_temp_c", "<22.0:30>", AxisKind::Key}}) {
    if (sketch.dice.one_in(2)) sketch.set(limit);
  }
  add_table(sketch, "charger");
}

}  // namespace

void add_shift(Sketch& sketch) {
  add_places(sketch);
  const std::string hill = sketch.add_file("csv", "x_m,y_m,z\n1,0,0\n2,1,0.1\n1,2,0.1\n");
  sketch.set({"shift.stops",
              fmt::format("[{{at = 'pick', wait_s = <0.1:2>, payload_kg = <0.0:30>, extra_load_w = "
                          "<0.0:40>}}, {{at = 'drop', payload_kg = 0(|, speed_mps = <0.5:3>)(|, "
                          "via = ['dock', [1, <-2.0:2>]]|, file = '{}')}}(|, {{at = 'dock', wait_s "
                          "= <0.0:3>}})]",
                          hill)});
  sketch.offer({"shift.stops[0].wait_s", "<0.1:2>", AxisKind::Key});
  sketch.offer({"shift.stops[0].payload_kg", "<0.0:30>", AxisKind::Key});
  if (!sketch.dice.one_in(4)) sketch.set({"shift.speed_mps", "<1.0:4>", AxisKind::Key});
  if (sketch.dice.one_in(2)) sketch.set({"shift.laps", "<1:3>", AxisKind::Key});
  add_table(sketch, "shift");
  sketch.controller = "autopilot";
  sketch.goal = "shift_time_s";
  if (!has_circuit(sketch) || sketch.dice.one_in(5)) return;
  sketch.set({"charger.at", "('dock'|'pick')", AxisKind::Structure});
  sketch.set({"charger.below_percent", "<20.0:49>", AxisKind::Key});
  add_charger(sketch);
}

void send_charging(Sketch& sketch) {
  if (!has_circuit(sketch)) return;
  if (sketch.dice.one_in(2)) add_charger(sketch);
  std::vector<Setting> fields{sketch.dice.one_in(2) ? Setting{"current_a", "<0.5:20>"}
                                                    : Setting{"power_w", "<5.0:300>"}};
  if (sketch.dice.one_in(2)) fields.push_back({"until_percent", "<5.0:100>"});
  sketch.send("StartCharging", fields);
  if (sketch.dice.one_in(2)) sketch.send("StopCharging");
}

void send_loads(Sketch& sketch) {
  if (!sketch.tables.contains("drivetrain")) return;
  sketch.send("ExtraLoad", {{"power_w", "(0|<0.0:60>|<0.0:60>)"}});
  sketch.send("Payload", {{"mass_kg", "<0.0:40>"}});
}

}  // namespace simrun::test
