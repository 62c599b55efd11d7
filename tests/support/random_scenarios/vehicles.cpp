// The sorts of vehicle, their optional parts, and the profiles that load them.
#include <fmt/core.h>

#include "engine/input/zip.hpp"
#include "tests/support/random_scenarios/recipes.hpp"

namespace simrun::test {
namespace {

/// The same table as the sheet "trip" of an xlsx file, with every cell as text.
std::string workbook_of(const std::string& csv) {
  const std::string open = "<c t='inlineStr'><is><t>";
  const std::string close = "</t></is></c>";
  std::string rows;
  for (const char letter : csv) {
    if (rows.empty() || rows.ends_with("</row>")) rows += "<row>" + open;
    if (letter != ',' && letter != '\n') {
      rows += letter;
    } else {
      rows += close + (letter == ',' ? open : "</row>");
    }
  }
  const ZipEntry entries[] = {
      {"xl/workbook.xml", "<workbook><sheets><sheet name='trip' id='a'/></sheets></workbook>"},
      {"xl/_rels/workbook.xml.rels",
       "<Relationships><Relationship Id='a' Type='/worksheet' Target='a.xml'/></Relationships>"},
      {"xl/a.xml", "<worksheet><sheetData>" + rows + "</sheetData></worksheet>"}};
  return write_zip(entries);
}

/// Rows lie off the tick grid, and the last is at `length_s`.
std::string cycle_file(Sketch& sketch, const std::string& header, const std::string& cells,
                       double length_s) {
  std::string csv = header + "\n";
  const int gaps = sketch.dice.whole(1, 14);
  for (int row = 0; row <= gaps; ++row) {
    const double shift = row == 0 || row == gaps ? 0 : sketch.dice.real(-0.4, 0.4);
    csv += fmt::format("{},{}\n", (row + shift) / gaps * length_s, sketch.draw(cells));
  }
  if (sketch.values.contains("profile.sheet")) return sketch.add_file("xlsx", workbook_of(csv));
  return sketch.add_file("csv", csv);
}

void add_profile(Sketch& sketch, const std::string& header, const std::string& cells) {
  const bool sets_duration = sketch.dice.one_in(3);
  const double length_s = sets_duration ? sketch.duration_s : 0.45 * sketch.duration_s;
  if (sets_duration) {
    sketch.values.erase("duration_s");
  } else {
    sketch.set({"profile.repeat", "(1|2|3)", AxisKind::Structure});
  }
  if (sketch.dice.one_in(4)) sketch.set({"profile.sheet", "'trip'"});
  const std::string first = cycle_file(sketch, header, cells, length_s);
  const std::string second = cycle_file(sketch, header, cells, length_s);
  sketch.set({"profile.file", one_of({first, second}), AxisKind::Structure});
  add_table(sketch, "profile");
  sketch.controller = "profile";
}

void add_cells(Sketch& sketch) {
  add_table(sketch, "cell");
  if (sketch.values.contains("cell.rc")) {
    sketch.offer({"cell.rc[0].time_constant_s", "<0.5:20>", AxisKind::Key});
  }
  if (sketch.dice.one_in(2)) return;
  sketch.set({"cell.ocv_v", "[<2.8:3.2>, <3.3:3.6>, <3.6:3.9>, <4.0:4.15>]", AxisKind::Structure});
  sketch.offer({"cell.ocv_v[1]", "<3.3:3.6>", AxisKind::Key});
  if (sketch.dice.one_in(2)) {
    sketch.set({"cell.soc_percent", "[0, <5.0:40>, <50.0:90>, 100]", AxisKind::Structure});
  }
  if (sketch.dice.one_in(2)) {
    sketch.set({"cell.resistance_factor", list_of("<0.8:2>", 4), AxisKind::Structure});
    sketch.set({"cell.diffusion_factor", list_of("<0.5:2>", 4), AxisKind::Structure});
  }
}

void ideal_vehicle(Sketch& sketch) {
  // The second value of each contradicts another key, or makes the state overflow.
  sketch.offer({"battery.min_voltage_v", "(10|20)", AxisKind::Hazard});
  sketch.offer({"thermal.motor_heating_per_rpm", "(0.005|1e306)", AxisKind::Hazard});
}

void vehicle_of_either_battery(Sketch& sketch) {
  add_cells(sketch);
  sketch.offer({"battery.model", "('power_law'|'circuit')", AxisKind::Structure});
}

void circuit_vehicle(Sketch& sketch) {
  sketch.set({"battery.model", "'circuit'"});
  add_cells(sketch);
  sketch.offer({"cell.min_voltage_v", "(2.5|5)", AxisKind::Hazard});
}

void driven_vehicle(Sketch& sketch) {
  circuit_vehicle(sketch);
  add_table(sketch, "drivetrain");
  if (sketch.dice.one_in(2)) add_table(sketch, "protection");
}

void vehicle_from_a_data_sheet(Sketch& sketch) {
  if (sketch.dice.one_in(3)) {
    sketch.set({"pack.ocv_v", "[<10.0:11>, <11.5:12.5>, <13.0:14>]", AxisKind::Structure});
    sketch.offer({"pack.ocv_v[1]", "<11.5:12.5>", AxisKind::Payload});
    if (sketch.dice.one_in(2))
      sketch.set({"pack.soc_percent", "[0, <5.0:95>, 100]", AxisKind::Structure});
  } else {
    sketch.set({"pack.chemistry", "('LFP'|'NMC'|'NCA')", AxisKind::Key});
  }
  add_table(sketch, "pack");
  if (sketch.dice.one_in(4)) return;
  add_table(sketch, "drivetrain");
  add_table(sketch, "protection");
}

void test_bench(Sketch& sketch) {
  circuit_vehicle(sketch);
  sketch.is_bench = true;
  if (sketch.dice.one_in(3)) {
    sketch.set({"profile.power", "'load'"});
    sketch.set({"profile.power_unit", "'W'"});
    return add_profile(sketch, "time_s,load", "(0|<-30.0:0>|<0.0:120>|<0.0:120>)");
  }
  sketch.set({"profile.current", "'load'"});
  sketch.set({"profile.current_unit", "'mA'"});
  add_profile(sketch, "time_s,load", "(0|<-3000.0:0>|<0.0:9000>|<0.0:9000>)");
}

void add_measured_trip(Sketch& sketch) {
  for (const auto& [key, heading] : {std::pair{"profile.yaw_rate", "'yaw_rate_rad_s'"},
                                     {"profile.extra_load", "'extra_load_w'"},
                                     {"profile.ambient", "'ambient_c'"},
                                     {"profile.elevation", "'elevation_m'"},
                                     {"profile.measured_power", "'measured_power_w'"}}) {
    if (!sketch.dice.one_in(6)) sketch.set({key, heading});
  }
  add_profile(sketch,
              "time_s,mps,yaw_rate_rad_s,extra_load_w,ambient_c,elevation_m,measured_power_w",
              "(0|<-1.0:4>|<0.5:4>),(0|<-1.0:1>),(0|<0.0:30>),(10|<-10.0:35>),<0.0:1>,<0.0:90>");
}

constexpr void (*vehicle_recipes[])(Sketch&) = {ideal_vehicle,
                                                ideal_vehicle,
                                                ideal_vehicle,
                                                vehicle_of_either_battery,
                                                circuit_vehicle,
                                                driven_vehicle,
                                                driven_vehicle,
                                                driven_vehicle,
                                                driven_vehicle,
                                                test_bench,
                                                vehicle_from_a_data_sheet};

constexpr const char* usual_tables[] = {"motor",   "vehicle",     "battery",
                                        "thermal", "environment", "autopilot"};

constexpr const char* extra_tables[] = {"log",    "protection", "site", "wheels",
                                        "health", "imu",        "gps",  "rover"};

}  // namespace

void add_vehicle(Sketch& sketch) {
  sketch.pick(vehicle_recipes)(sketch);
  for (const char* table : usual_tables) add_table(sketch, table);
  // Bare vehicles matter too: only they take long stretches of steps with nothing due.
  if (sketch.dice.one_in(3)) return;
  for (const char* table : extra_tables) {
    if (sketch.dice.one_in(3)) add_table(sketch, table);
  }
}

void add_speed_profile(Sketch& sketch) {
  if (sketch.tables.contains("drivetrain") && !sketch.dice.one_in(3)) {
    return add_measured_trip(sketch);
  }
  if (sketch.dice.one_in(2)) return add_profile(sketch, "time_s,mps", "(0|1|<-1.0:4>|<0.5:4>)");
  sketch.set({"profile.time", "'clock'"});
  sketch.set({"profile.time_unit", "'s'"});
  sketch.set({"profile.speed", "'pace'"});
  sketch.set({"profile.speed_unit", "('km/h'|'mph')", AxisKind::Structure});
  sketch.set({"profile.grade", "'hill'"});
  sketch.set({"profile.grade_unit", "'percent'"});
  add_profile(sketch, "clock,pace,hill", "(5|<0.0:10>),(0|<-8.0:8>)");
}

}  // namespace simrun::test
