// Commands that send the vehicle to places: routes, missions and trajectories. Their lists are at
// times longer than one payload.
#include <fmt/core.h>

#include "tests/support/random_scenarios/recipes.hpp"

namespace simrun::test {
namespace {

int list_length(Sketch& sketch) {
  return sketch.dice.one_in(4) ? sketch.dice.whole(9, 18) : sketch.dice.whole(2, 4);
}

struct Place {
  double x_m;
  double y_m;
  double elevation_m;

  // Near the sites of keys.cpp. The scale need not be exact.
  [[nodiscard]] double latitude() const { return 47 + y_m / 111'000; }
  [[nodiscard]] double longitude() const { return 15 + x_m / 76'000; }
};

/// Each walk starts somewhere else, so that it matters which of them places the origin.
std::vector<Place> random_walk(Sketch& sketch) {
  Dice& dice = sketch.dice;
  std::vector<Place> places{{dice.real(-10, 10), dice.real(-10, 10), dice.real(0, 400)}};
  const int length = list_length(sketch);
  const double leg_m = dice.one_in(3) ? 25 : 4;
  while (std::ssize(places) < length) {
    const Place last = places.back();
    places.push_back({last.x_m + dice.real(-leg_m, leg_m), last.y_m + dice.real(-leg_m, leg_m),
                      last.elevation_m + dice.real(-0.05, 0.05) * leg_m});
  }
  return places;
}

std::string route_file(Sketch& sketch) {
  struct Format {
    const char* ending;
    const char* head;
    const char* point;  // of x, y, latitude, longitude and elevation
    const char* tail;
  };
  static constexpr Format formats[] = {
      {"csv", "x_m,y_m\n", "{0},{1}\n", ""},
      {"csv", "x_m,y_m,z\n", "{0},{1},{4}\n", ""},
      {"csv", "latitude,longitude,elevation\n", "{2},{3},{4}\n", ""},
      {"gpx", "<gpx><trk><trkseg>\n", "<trkpt lat=\"{2}\" lon=\"{3}\"><ele>{4}</ele></trkpt>\n",
       "</trkseg></trk></gpx>\n"},
      {"waypoints", "QGC WPL 110\n1 0 3 178 1 1.5 0 0 0 0 0 1\n",
       "2 0 3 16 0.5 0 0 0 {2} {3} 0 1\n", ""}};
  const Format& format = sketch.pick(formats);
  std::string bytes = format.head;
  for (const Place& place : random_walk(sketch)) {
    bytes += fmt::format(fmt::runtime(format.point), place.x_m, place.y_m, place.latitude(),
                         place.longitude(), place.elevation_m);
  }
  return sketch.add_file(format.ending, bytes + format.tail);
}

/// `format` takes a station's number, latitude, longitude and altitude.
std::string stations(Sketch& sketch, const char* format) {
  std::string list;
  int number = sketch.dice.whole(0, 2);
  for (const Place& place : random_walk(sketch)) {
    list += list.empty() ? "[" : ", ";
    list += fmt::format(fmt::runtime(format), number++, place.latitude(), place.longitude(),
                        place.elevation_m);
  }
  return list + "]";
}

std::string mission_file(Sketch& sketch) {
  const std::string list = stations(
      sketch,
      R"({{"name": "S{}", "position": {{"latitude": {}, "longitude": {}, "altitude": {}}}}})");
  return sketch.add_file("json", R"({"action": "START", "route": "R", "stations": )" + list + "}");
}

Setting either_file(Sketch& sketch, std::string (*make_file)(Sketch&)) {
  const std::string first = make_file(sketch);
  return {"file", one_of({first, make_file(sketch)}), AxisKind::Structure};
}

std::string send_auto_drive(Sketch& sketch, const Setting& nodes) {
  std::vector<Setting> fields{
      nodes, {"mode", "('Eco'|'Performance'|'ManualTuning')"}, {"p_gain", "<0.4:1.5>"}};
  if (sketch.dice.one_in(2)) fields.push_back({"use_environment_tuning", "(true|false)"});
  const bool has_transform = sketch.dice.one_in(2);
  if (has_transform) {
    fields.push_back({"route_transform",
                      "[[<0.5:1.2>, <-0.5:0.5>, <-5.0:5>], [<-0.5:0.5>, 1, <-5.0:5>], [0, 0, 1]]",
                      AxisKind::Structure});
  }
  const double at_s = sketch.next_s;
  std::string entry = sketch.send("AutoDriveCommand", fields, AxisKind::Journey);
  if (has_transform) {
    sketch.offer({entry + ".route_transform[0][2]", "<-10.0:10>", AxisKind::Journey});
    sketch.offer({entry + ".route_transform[1][1]", "<-1.5:1.5>", AxisKind::Journey});
  }
  // Under a supervisor, a route is only loaded.
  if (sketch.tables.contains("supervisor")) {
    sketch.next_s = at_s;
    sketch.send("SupervisorCommand", {{"command", "'PROGRAM_START'"}});
  }
  return entry;
}

}  // namespace

void send_route(Sketch& sketch) {
  const std::string node = "{target_pos = {x = <-7.0:7>, y = <-7.0:7>}(|||, timeout_s = <1.0:9>)}";
  const std::string entry = send_auto_drive(
      sketch, {"route", list_of(node, list_length(sketch) - 1), AxisKind::Structure});
  sketch.offer({entry + ".route[0].target_pos.x", "<-7.0:7>"});
  sketch.offer({entry + ".route[0].timeout_s", "<0.5:9>"});
}

void send_route_file(Sketch& sketch) {
  do {
    send_auto_drive(sketch, either_file(sketch, route_file));
  } while (sketch.dice.one_in(2));
}

void send_mission(Sketch& sketch) {
  add_table(sketch, "mission");
  if (sketch.dice.one_in(2)) {
    sketch.send("MissionCommand", {either_file(sketch, mission_file)}, AxisKind::Journey);
    return;
  }
  const std::string list = stations(
      sketch, "{{name = 'S{}', position = {{latitude = {}, longitude = {}, altitude = {}}}}}");
  const std::string entry =
      sketch.send("MissionCommand", {{"action", "'START'"}, {"stations", list}}, AxisKind::Journey);
  sketch.offer(
      {entry + ".stations[0].position.latitude", "<46.9999:47.0001>", AxisKind::Structure});
  sketch.offer(
      {entry + ".stations[1].position.longitude", "<14.9999:15.0001>", AxisKind::Structure});
}

void send_trajectory(Sketch& sketch) {
  add_table(sketch, "trajectory");
  const int length = list_length(sketch);
  const double gap_s = sketch.dice.real(3, 10) / length;
  std::string points;
  for (int point = 1; point <= length; ++point) {
    points += fmt::format(
        "{}{{t = {}, pose.position = {{x = {}, y = <-0.3:0.3>}}(|, velocity.linear.x = "
        "<0.2:0.9>)}}",
        point == 1 ? "[" : ", ", point * gap_s, 0.6 * point * gap_s);
  }
  const std::string entry =
      sketch.send("TrajectoryPlan", {{"points", points + "]", AxisKind::Structure},
                                     {"v_max", "(0|<0.5:2>)"},
                                     {"a_max", "(0|<0.5:3>)"},
                                     {"omega_max", "(0|<0.5:2>)"}});
  sketch.offer({entry + ".points[1].pose.position.y", "<-1.0:1>"});
}

}  // namespace simrun::test
