// The inbound messages: commands that move the vehicle, and incidents on its way.
#include "tests/support/random_scenarios/recipes.hpp"

namespace simrun::test {
namespace {

void send_maybe_repeating(Sketch& sketch, const std::string& message,
                          const std::vector<Setting>& fields) {
  if (sketch.dice.one_in(4)) {
    sketch.repeat(message, fields);
  } else {
    sketch.send(message, fields);
  }
}

void send_sequence(Sketch& sketch) {
  const std::string steps =
      list_of("{speed_rpm = <-300:500>, duration_s = <0.0:5>}", sketch.dice.whole(1, 12));
  const std::string entry =
      sketch.send("MotorSequence", {{"cmd_id", "<1:9>"}, {"steps", steps, AxisKind::Structure}});
  sketch.offer({entry + ".steps[0].speed_rpm", "<-500:500>"});
  sketch.offer({entry + ".steps[0].duration_s", "<0.0:9>"});
}

void send_ramp(Sketch& sketch) {
  send_maybe_repeating(
      sketch, "MotorRamp",
      {{"from_rpm", "<-200.0:400>"}, {"to_rpm", "<-200.0:600>"}, {"duration_s", "<1.0:20>"}});
}

void send_drive(Sketch& sketch) {
  send_maybe_repeating(sketch, "Drive",
                       {{"speed_mps", "<-2.0:5>"}, {"yaw_rate_rad_s", "(0|<-2.0:2>)"}});
}

void send_rover_drive(Sketch& sketch) {
  add_table(sketch, "rover");
  send_maybe_repeating(sketch, "DrivingBoardMotorMessage",
                       {{"distance_to_go", "<-5.0:12>"}, {"turning_radius", "(0|<-4.0:4>)"}});
}

void send_supervisor_command(Sketch& sketch, const std::string& commands) {
  sketch.send("SupervisorCommand", {{"command", commands},
                                    {"mode", "('AUTO'|'T1'|'T2')"},
                                    {"axis", "(0|0|1)"},
                                    {"velocity", "<-1.0:2>"},
                                    {"x_m", "<-6.0:6>"},
                                    {"y_m", "<-6.0:6>"},
                                    {"speed_mps", "(0|<0.3:2>)"}});
}

/// Switches the servo on, and holds other events back until it is armed.
void add_supervisor(Sketch& sketch) {
  add_table(sketch, "supervisor");
  sketch.add("event",
             {{"at_s", "0.25"}, {"send", "'SupervisorCommand'"}, {"command", "'SERVO_ON'"}});
  sketch.from_s = sketch.next_s = 0.4;
}

void operate_supervisor(Sketch& sketch) {
  if (!sketch.dice.one_in(4)) {
    return send_supervisor_command(
        sketch, one_of({"SET_MODE", "JOG_START", "JOG_STOP", "JOG_VELOCITY", "MOVE_LINEAR",
                        "MOVE_STOP", "MOVE_PAUSE", "MOVE_RESUME", "PROGRAM_START", "PROGRAM_STOP",
                        "HOME", "GET_STATUS", "SERVO_OFF", "MOVE_JOINT"}));
  }
  double at_s = sketch.next_s;
  for (const char* command : {"'ESTOP'", "'ESTOP_RELEASE'", "'RESET'", "'SERVO_ON'"}) {
    sketch.next_s = at_s;
    sketch.send("SupervisorCommand", {{"command", command}});
    at_s += sketch.dice.real(0, 0.5);
  }
}

struct CommandRecipe {
  void (*send)(Sketch&);
  const char* controller;  ///< as in Sketch
  const char* goal;
};

constexpr CommandRecipe command_recipes[] = {
    {send_sequence, "motor", ""},
    {send_ramp, "motor", ""},
    {send_drive, "motor", ""},
    {send_route, "autopilot", "route_time_s"},
    {send_route_file, "autopilot", "route_time_s"},
    {send_route_file, "autopilot", "route_time_s"},
    {send_route_file, "autopilot", "route_time_s"},
    {send_mission, "mission", "mission_time_s"},
    {send_mission, "autopilot", "mission_time_s"},
    {send_trajectory, "trajectory", "trajectory_time_s"},
    {send_rover_drive, "rover", "drive_time_s"},
};

void send_regions(Sketch& sketch) {
  for (int count = sketch.dice.whole(1, 5); count > 0; --count) {
    std::vector<Setting> fields{{"region_id", "<1:5>"}};
    if (!sketch.dice.one_in(5)) {
      fields.insert(fields.end(), {{"bounds.min_pt.x", "<-12.0:1>"},
                                   {"bounds.min_pt.y", "<-12.0:0>"},
                                   {"bounds.max_pt.x", "<1.0:12>"},
                                   {"bounds.max_pt.y", "<0.0:12>"}});
    }
    for (const Setting& condition :
         {Setting{"ambient_temp_c", "<-20.0:45>"}, Setting{"incline_percent", "<-9.0:9>"},
          Setting{"surface_friction", "<0.1:1>"}, Setting{"max_speed_rpm", "<80.0:500>"}}) {
      if (!sketch.dice.one_in(3)) fields.push_back(condition);
    }
    if (sketch.dice.one_in(2)) sketch.next_s = sketch.from_s;
    sketch.send("EnvironmentData", fields);
  }
}

void send_requests(Sketch& sketch) {
  for (const char* name : {"StateRequest", "KinematicsRequest", "PowerRequest", "ThermalRequest"}) {
    if (sketch.dice.one_in(2)) sketch.repeat(name);
  }
}

constexpr void (*incident_recipes[])(Sketch&) = {
    [](Sketch& sketch) { sketch.pick(command_recipes).send(sketch); },
    [](Sketch& sketch) { sketch.pick(command_recipes).send(sketch); },
    send_regions,
    send_regions,
    send_requests,
    send_charging,
    send_charging,
    send_loads,
    [](Sketch& sketch) {
      send_maybe_repeating(sketch, "Steering", {{"yaw_rate_rad_s", "<-2.0:2>"}});
    },
    [](Sketch& sketch) {
      send_maybe_repeating(sketch, "Obstacle", {{"duration_s", "<0.0:3>"}});
    },
    [](Sketch& sketch) {
      sketch.send("LinkOutage", {{"duration_s", "<0.0:9>"}});
    },
    [](Sketch& sketch) {
      sketch.send("BasestationManualDrive",
                  {{"forward_backward", "(0|<-120:120>)"}, {"turn", "(0|<-100:100>)"}});
    },
    [](Sketch& sketch) {
      sketch.send("BasestationManualBrake", {{"brake", "(true|false|false)"}});
    },
    [](Sketch& sketch) {
      sketch.send("BasestationControlMode", {{"mode", "('MODE_MANUAL'|'MODE_AUTO')"}});
    },
    [](Sketch& sketch) {
      sketch.send("MissionCommand", {{"action", "('STOP'|'NO_ACTION')"}});
    },
};

}  // namespace

void add_drive(Sketch& sketch) {
  if (sketch.is_bench || sketch.dice.one_in(6)) {
    if (!sketch.is_bench) add_speed_profile(sketch);
    sketch.next_s = sketch.dice.real(sketch.from_s, sketch.until_s);
    return;
  }
  if (sketch.dice.one_in(5)) {
    add_supervisor(sketch);
    if (sketch.dice.one_in(3)) {
      sketch.controller = "supervisor";
      return send_supervisor_command(sketch, "('JOG_START'|'MOVE_LINEAR')");
    }
  }
  if (sketch.dice.one_in(5)) {
    sketch.next_s = sketch.dice.real(sketch.from_s, sketch.until_s);
    return add_shift(sketch);
  }
  if (sketch.dice.one_in(2)) sketch.next_s += sketch.dice.real(0, 0.2 * sketch.duration_s);
  const CommandRecipe& recipe = sketch.pick(command_recipes);
  sketch.controller = recipe.controller;
  sketch.goal = recipe.goal;
  recipe.send(sketch);
}

void add_incident(Sketch& sketch) {
  if (sketch.tables.contains("supervisor") && sketch.dice.one_in(2)) {
    operate_supervisor(sketch);
  } else {
    sketch.pick(incident_recipes)(sketch);
  }
}

}  // namespace simrun::test
