"""Commanders together: message faults, obstacles, locks, and a mission that is broken off."""
import json

import pytest

from driving import IDEAL, Run, event, hold, point, supervise, write

METRE = 1 / 111_319.4908  # in degrees of longitude, on the equator
SITE = "site = { latitude = 0, longitude = 0, altitude = 30 }\n"
ON = supervise("SERVO_ON")
MANUAL = event("BasestationControlMode", 0, mode="MODE_MANUAL")
IDLE, IN_STOP, ERROR = 0, 2, 4


def mission(at_s, *places_m):
    """Driven at 10 m/s. The ground falls by a metre in five."""
    return event("MissionCommand", at_s, action="START", stations=[
        dict(name=f"At {x}", position=dict(latitude=0, longitude=x * METRE, altitude=30 - x / 5))
        for x in places_m])


DRIVERS = {
    "route": event("AutoDriveCommand", 1, route=[dict(target_pos=[60, 0])]),
    "mission": mission(1, 50, 60),
    "rover": event("DrivingBoardMotorMessage", 1, distance_to_go=5),
    "plan": event("TrajectoryPlan", 1, points=[point(0, 0, speed=1), point(5, 5, speed=1)]),
    "move": ON + supervise("MOVE_LINEAR", 1, x_m=5),
    "jog": ON + supervise("JOG_START", 1, velocity=1) + supervise("JOG_STOP", 6),
}


@pytest.mark.parametrize("action", [{}, dict(action="Delay", delay_s=3)], ids=["drop", "delay"])
@pytest.mark.parametrize("name", DRIVERS)
def test_a_message_fault_spares_commands_between_models(simrun, name, action):
    parts = [IDEAL, SITE, DRIVERS[name]]
    faults = [event("MessageFault", 1.5 if name in ("route", "mission") else 0.5, message=message,
                    **action) for message in ("MotorSequence", "MotorRamp", "Steering",
                                              "AutoDriveCommand", "MissionCommand")]
    sound, faulted = Run(simrun, 20, *parts), Run(simrun, 20, *parts, *faults)
    assert sound.final_x_m > 4.8 and list(faulted.x_m) == list(sound.x_m)


def test_late_news_of_another_route_does_not_disturb_a_move(simrun):
    run = Run(simrun, 20, IDEAL, ON,
              event("MessageFault", message="RouteLeg", action="Delay", delay_s=5),
              event("AutoDriveCommand", route=[dict(target_pos=[x, 0]) for x in range(1, 21)]),
              supervise("PROGRAM_START", 1), supervise("MOVE_LINEAR", 5, x_m=30))
    assert run.final_x_m == pytest.approx(30, abs=0.1)


def test_delayed_lists_of_finished_stops_keep_their_own_stops(simrun):
    Run(simrun, 60, IDEAL, SITE, "mission.dwell_s = 0.9\n", mission(0, *range(1, 21)),
        event("MessageFault", message="MissionError", action="Delay", delay_s=30),
        event("LinkOutage", 0.01, duration_s=9.5), event("LinkOutage", 9.6, duration_s=15))
    lines = simrun("export", "out.h5", "--json", "--messages", "MissionError").stdout.splitlines()
    names = [[stop["name"] for stop in json.loads(line)["finishedStops"]] for line in lines]
    assert names == [[f"At {x}" for x in range(first, first + 10)] for first in (1, 11)]


@pytest.mark.parametrize("driver", [*DRIVERS.values(), hold((100, 9), at_s=1)],
                         ids=[*DRIVERS, "sequence"])
def test_an_obstacle_holds_whatever_drives(simrun, driver):
    run = Run(simrun, 8, IDEAL, SITE, driver, event("Obstacle", 2, duration_s=3))
    assert 0 < run.x_m[200] == run.x_m[500] < run.x_m[550]


def test_resuming_does_not_clear_an_obstacle(simrun):
    run = Run(simrun, 8, IDEAL, DRIVERS["move"], event("Obstacle", 2, duration_s=3),
              supervise("MOVE_PAUSE", 3), supervise("MOVE_RESUME", 4))
    assert run.x_m[200] == run.x_m[500] < run.x_m[550]


BREAKS = {
    "estop": "".join(supervise(name, 8 + delay_s) for delay_s, name in
                     enumerate(["ESTOP", "ESTOP_RELEASE", "RESET", "SERVO_ON"])),
    "servo off": supervise("SERVO_OFF", 8) + supervise("SERVO_ON", 9),
    "move stop": supervise("MOVE_STOP", 8),
    "manual": event("BasestationControlMode", 8, mode="MODE_MANUAL"),
    "sequence": hold((100, 1), (-100, 1), at_s=8),
    "ramp": event("MotorRamp", 8, duration_s=1),
}


@pytest.mark.parametrize("places_m, end", [((50, 100), ERROR), ((50,), IDLE)])
@pytest.mark.parametrize("name", BREAKS)
def test_a_mission_ends_when_the_motor_is_taken_at_a_stop(simrun, name, places_m, end):
    run = Run(simrun, 30, IDEAL, SITE, ON, mission(1, *places_m), BREAKS[name])
    status = run["MissionStatus"]
    assert status["state"][status["tick"] == 700] == [IN_STOP]
    assert status["state"][status["tick"] == 800][-1] == end
    assert set(status["state"][status["tick"] > 800]) == {end}
    assert run.final_x_m == pytest.approx(50, abs=0.11)


def test_a_pause_at_a_stop_keeps_the_mission(simrun):
    run = Run(simrun, 30, IDEAL, SITE, ON, mission(1, 50, 100), supervise("MOVE_PAUSE", 8),
              supervise("MOVE_RESUME", 20))
    assert run.stops_reached == 2


@pytest.mark.parametrize("name", ["MOVE_LINEAR", "JOG_START", "HOME", "PROGRAM_START"])
def test_the_supervisor_rejects_motion_in_manual_mode(simrun, name):
    run = Run(simrun, 5, IDEAL, ON, MANUAL, DRIVERS["route"], supervise(name, 2, x_m=3, velocity=1),
              event("BasestationControlMode", 3, mode="MODE_AUTO"),
              supervise(name, 4, x_m=3, velocity=1))
    assert run.said(f"{name} got REJECTED: manual mode has reserved the motor")
    servo_on, manual, automatic = run["SupervisorResponse"]["reply"]
    assert servo_on == automatic != manual


@pytest.mark.parametrize("name", ["SET_MODE", "set_mode"])
def test_set_mode_needs_a_mode(simrun, name):
    assert "SET_MODE needs AUTO, T1 or T2" in simrun.refusal(write(simrun, 1, supervise(name)))


@pytest.mark.parametrize("name", ["mission", "rover", "plan"])
def test_a_commander_that_is_locked_out_says_why(simrun, name):
    run = Run(simrun, 2, IDEAL, SITE, supervise("SERVO_ON", 1), DRIVERS[name])
    assert run.said("may not drive: still arming") and not run.said("went to")
    assert run.said("ERROR: the motor is locked by supervisor" if name == "mission"
                    else "the motor is locked by supervisor")


def test_a_commander_that_is_displaced_says_by_whom(simrun):
    run = Run(simrun, 3, IDEAL, SITE, ON, DRIVERS["mission"], supervise("JOG_START", 2))
    assert run.said("ERROR: the motor went to supervisor") and not run.said("locked")


def test_a_change_to_a_missing_table_suggests_adding_it(simrun):
    change = event("SetParameter", key="gps.satellites", value=2)
    assert "no [gps] table to change; add one" in simrun.refusal(write(simrun, 1, change))
    simrun.summary(write(simrun, 1, "[gps]\n", change))


def positions(simrun):
    return [json.loads(line)["telemetry"]["position"]
            for line in simrun("export", "out.h5", "--json").stdout.splitlines()]


def test_telemetry_at_the_origin_is_the_origin(simrun):
    Run(simrun, 1, "site = { latitude = 45.815011, longitude = 15.981919, altitude = 125.3 }\n",
        "[mission]\n")
    assert positions(simrun)[0] == dict(latitude=45.815011, longitude=15.981919, altitude=125.3)


def test_telemetry_descends_to_each_stop_and_stays_where_it_is_stopped(simrun):
    Run(simrun, 20, IDEAL, SITE, mission(0, 50, 100), event("MissionCommand", 18, action="STOP"))
    places = positions(simrun)
    for place in places:
        assert place["altitude"] == pytest.approx(30 - place["longitude"] / METRE / 5, abs=0.03)
    assert places[10]["altitude"] == 20 and places[-1]["altitude"] == pytest.approx(14, abs=0.1)


@pytest.mark.parametrize("total", ["mission_blocked_s", "Profile_Missed_S"])
def test_a_stop_on_a_total_is_refused(simrun, ramp, total):
    assert "is a total" in simrun.refusal(ramp.with_name("fleet_mission.toml"), "--set",
                                          f'stop=[{{when="{total}"}}]')
