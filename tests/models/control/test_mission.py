"""Fleet missions: every change of state, the dispatcher, outages, and the JSON in and out."""
import itertools
import json
import re

import pytest

# A degree of longitude on the equator is 2 pi * 6378137 m / 360.
METRE = 1 / 111_319.4908
BASE = "duration_s = 60\nbattery.resistance_ohm = 0.001\nsite = { latitude = 0, longitude = 0 }\n"
PLACES = {"A": 50, "B": 100, "C": 150, "Far": 200_000}  # metres east, driven at 10 m/s


def station(name, east_m=None):
    east_m = PLACES[name] if east_m is None else east_m
    return f'{{ name = "{name}", position = {{ latitude = 0, longitude = {east_m * METRE} }} }}'


def event(at_s, send, *lines):
    return "\n".join(["[[event]]", f"at_s = {at_s}", f'send = "{send}"', *lines, ""])


def start(at_s, *names, action="START", key="stations"):
    return event(at_s, "MissionCommand", f'action = "{action}"',
                 f"{key} = [{', '.join(map(station, names))}]")


def block(at_s, duration_s):
    return event(at_s, "Obstacle", f"duration_s = {duration_s}")


def outage(at_s, duration_s):
    return event(at_s, "LinkOutage", f"duration_s = {duration_s}")


def run(simrun, *parts, base=BASE):
    return simrun.log(simrun.write("m.toml", base + "".join(parts)))


def story(log):
    """Each change of state or stop, with the nearest second."""
    names = ["IDLE", "DRIVE", "IN_STOP", "OBSTACLE", "ERROR"]
    rows = itertools.groupby(log["messages/MissionStatus"][:], lambda row: (
        f"{names[row['state']]} {row['next_stop']['name'].decode()}".strip()))
    return ", ".join(f"{round(next(same)['tick'] / 100)} {what}" for what, same in rows)


def lines(simrun, *options):
    return [json.loads(line)
            for line in simrun("export", "out.h5", "--json", *options).stdout.splitlines()]


OFF = "mission.dispatcher = false\n"
SEIZE = "steps = [{ speed_rpm = 0, duration_s = 1 }]"
STORIES = {
    "dispatcher": ([start(1, "A", "B", key="stops")],
                   "1 DRIVE A, 6 IN_STOP A, 16 DRIVE B, 21 IN_STOP B, 31 IDLE"),
    "same name twice": ([start(0, "A", "A")],
                        "0 DRIVE A, 5 IN_STOP A, 15 DRIVE A, 15 IN_STOP A, 25 IDLE"),
    "no dispatcher": ([OFF, start(0, "A", "B"), start(8, "A", "B"), start(40, "B")],
                      "0 DRIVE A, 5 IN_STOP A, 40 DRIVE B, 45 IN_STOP B, 55 IDLE"),
    "other stop": ([start(0, "A"), start(2, "B")], "0 DRIVE A, 2 DRIVE B, 10 IN_STOP B, 20 IDLE"),
    "same stop, new rest": ([start(0, "A", "B"), start(2, "A", "C")],
                            "0 DRIVE A, 5 IN_STOP A, 15 DRIVE C, 25 IN_STOP C, 35 IDLE"),
    "stop at a stop": ([start(0, "A", "B"), start(7, action="STOP")],
                       "0 DRIVE A, 5 IN_STOP A, 7 IDLE"),
    "stop forgets": ([start(0, "A"), start(2, action="STOP"), start(4, "A")],
                     "0 DRIVE A, 2 IDLE, 4 DRIVE A, 7 IN_STOP A, 17 IDLE"),
    "obstacles overlap": ([start(0, "A"), block(2, 6), block(3, 1)],
                          "0 DRIVE A, 2 OBSTACLE A, 8 DRIVE A, 11 IN_STOP A, 21 IDLE"),
    "blocked first": ([event(0, "Obstacle"), start(1, "A"), start(2, "B"), block(3, 0)],
                      "1 OBSTACLE A, 2 OBSTACLE B, 3 DRIVE B, 13 IN_STOP B, 23 IDLE"),
    "blocked at a stop": ([start(0, "A", "B"), block(6, 12)],
                          "0 DRIVE A, 5 IN_STOP A, 15 OBSTACLE B, 18 DRIVE B, 23 IN_STOP B, "
                          "33 IDLE"),
    "stop while blocked": ([start(0, "A"), block(1, 9), start(2, action="STOP")],
                           "0 DRIVE A, 1 OBSTACLE A, 2 IDLE"),
    "outage loses commands": ([start(0, "A"), outage(1, 2), start(2, action="STOP")],
                              "0 DRIVE A, 5 IN_STOP A, 15 IDLE"),
    "loses the motor": ([start(0, "A"), event(2, "MotorSequence", SEIZE), start(4, "A")],
                        "0 DRIVE A, 2 ERROR, 4 DRIVE A, 7 IN_STOP A, 17 IDLE"),
    "error while blocked": ([start(0, "A"), block(1, 9), event(2, "MotorSequence", SEIZE)],
                            "0 DRIVE A, 1 OBSTACLE A, 2 ERROR"),
    "out of reach": ([start(1, "Far"), start(3, action="STOP")], "1 ERROR, 3 IDLE"),
    "error from a stop": ([start(0, "A", "Far")], "0 DRIVE A, 5 IN_STOP A, 15 ERROR"),
}


@pytest.mark.parametrize("name", STORIES)
def test_states(simrun, name):
    parts, expected = STORIES[name]
    assert story(run(simrun, *parts)) == "0 IDLE, " + expected


@pytest.mark.parametrize("cancel", [start(2), start(2, "A", action="STOP"),
                                    start(2, action="NO_ACTION")])
def test_cancelling_stops_the_vehicle(simrun, cancel):
    log = run(simrun, start(0, "A"), cancel)
    assert story(log) == "0 IDLE, 0 DRIVE A, 2 IDLE"
    assert log["summary"].attrs["final_x_m"] == pytest.approx(20)


@pytest.mark.parametrize("stops", ["true", "false"])
def test_an_empty_pack_is_an_error_for_good(simrun, stops):
    log = run(simrun, f"battery.stop_when_empty = {stops}\n", start(0, "C"), start(30, "A"),
              base=BASE.replace("0.001", "0.1"))
    summary = log["summary"].attrs
    assert re.fullmatch(r"0 IDLE, 0 DRIVE C, \d+ ERROR", story(log))
    assert summary["mission_error_s"] == summary["battery_empty_s"]
    assert summary["final_x_m"] == pytest.approx(10 * summary["battery_empty_s"])


def test_overheating_is_an_error_until_the_motor_has_cooled(simrun):
    log = run(simrun, "protection = { motor_derate_c = 30, motor_fault_c = 40 }\n", start(0, "C"))
    # 20 + 100 (1 - exp(-t / 20)) reaches 40 at 4.46 s, and cools to 30 in 20 ln 2 s.
    assert story(log) == "0 IDLE, 0 DRIVE C, 4 ERROR, 18 IDLE"


def test_summary_and_rate_of_status(simrun):
    log = run(simrun, "mission.status_every_s = 7\n", start(1, "A", "B"), block(2, 3))
    summary = log["summary"].attrs
    assert summary["mission_time_s"] == pytest.approx(5 + 3 + 10 + 5, abs=0.03)
    assert (summary["stops_reached"], summary["mission_blocked_s"]) == (2, 3)
    ticks = set(log["messages/MissionStatus"]["tick"])
    assert ticks >= set(range(0, 6000, 700)) and len(ticks) == 9 + 7


@pytest.mark.parametrize("dispatcher", ["", OFF])
def test_a_long_list_is_finished_in_an_outage_and_reported_after_it(simrun, dispatcher):
    names = [f"Stop {number}" for number in range(20)]
    stations = ", ".join(station(name, 5 + 5 * index) for index, name in enumerate(names))
    run(simrun, dispatcher, "mission.dwell_s = 1\n",
        event(0, "MissionCommand", 'action = "START"', f"stations = [{stations}]"),
        outage(1, 49))
    [error] = lines(simrun, "--messages", "MissionError")
    assert [stop["name"] for stop in error["finishedStops"]] == names[1:]
    assert error in lines(simrun)[50:-5]


def test_a_scenario_without_a_mission_has_none_of_it(simrun, ramp):
    assert "stops_reached" not in simrun.log(ramp)["summary"].attrs
    assert "no mission" in simrun.refusal("export", "out.h5", "--json")


def from_file(simrun, content):
    simrun.write("c.json", content)
    return simrun.write("m.toml", "duration_s = 300\nbattery.resistance_ohm = 0.0001\n"
                        + event(0, "MissionCommand", 'file = "c.json"'))


def test_the_protocols_own_command(simrun, shared):
    geodesic = pytest.importorskip("geographiclib.geodesic").Geodesic.WGS84
    blocks = (shared / "protocols/fleet-mission.md").read_text().split("```")
    text = next(block for block in blocks if '"START"' in block).removeprefix("json")
    stations = json.loads(text)["stations"]
    places = [(one["position"]["latitude"], one["position"]["longitude"]) for one in stations]
    log = simrun.log(from_file(simrun, text))
    length_m = sum(geodesic.Inverse(*a, *b)["s12"] for a, b in itertools.pairwise(places))
    assert log["summary"].attrs["distance_m"] == pytest.approx(length_m, rel=0.001)
    statuses = lines(simrun)
    stood = [line["nextStop"] for line in statuses if line["state"] == "IN_STOP"]
    assert [stop for stop, _ in itertools.groupby(stood)] == stations
    end = statuses[-1]["telemetry"]["position"]
    assert geodesic.Inverse(*places[-1], end["latitude"], end["longitude"])["s12"] < 0.101


COMMAND = json.dumps({"action": "START", "route": None, "stops": [
    {"name": 'Vlaška "2"', "position": {"latitude": 1, "longitude": 2}}]}, ensure_ascii=False)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_names_survive_from_file_to_export(simrun, encoding):
    simrun.log(from_file(simrun, COMMAND.encode(encoding)))
    (simrun.folder / "c.json").unlink()
    simrun("replay", "out.h5")
    simrun("export", "out.h5", "-o", "status.jsonl")
    assert '"name":"Vlaška \\"2\\""'.encode() in simrun.read("status.jsonl")


@pytest.mark.parametrize("text, cause", [
    ("[" * 100_000 + "]" * 100_000, "nested"), (" " * 5_000_000 + "{}", "limit"),
    ('{"action": ', "not valid JSON"), ("[]", "is an object"), ('{"action": 1}', "action"),
    ('{"action": "GO"}', "START"), ('{"action": "STOP", "at_s": 1}', "unknown key"),
    ('{"action": "START", "stations": 3}', "stations"),
    (COMMAND.replace(": 1,", ": 91,"), "latitude"), (COMMAND.replace(": 1,", ': "1",'), "latitude"),
    (COMMAND.replace(": 1,", ": 1e999,"), "not valid JSON"),
], ids=lambda value: value[:16])
def test_a_bad_command_file_is_refused(simrun, text, cause):
    message = simrun.refusal(from_file(simrun, text))
    assert "c.json" in message and cause in message


def test_extra_keys_get_one_warning_and_change_nothing(simrun):
    digest = simrun.summary(from_file(simrun, COMMAND))["digest"]
    command = json.loads(COMMAND)
    command.update(status="new", routeId=7, meta={"a": [1]})
    command["stops"][0].update(time=5, type="bus")
    command["stops"][0]["position"]["accuracy"] = 0.5
    done = simrun(from_file(simrun, json.dumps(command)), "--no-log", "--json")
    [warning] = done.stderr.splitlines()
    assert "c.json" in warning and json.loads(done.stdout)["digest"] == digest
    assert warning.endswith("'accuracy', 'meta', 'routeId', 'status', 'time', 'type'")


@pytest.mark.parametrize("typed, meant", [
    ("Stops", "stops"), ("station", "stations"), ("sotps", "stops"), ("nme", "name"),
    ("lat", "latitude"), ("latitude_deg", "latitude"), ("longditude", "longitude")])
def test_a_key_near_a_real_name_is_refused(simrun, typed, meant):
    text = COMMAND.replace("stops" if meant == "stations" else meant, typed)
    assert f"{typed}: unknown key; did you mean '{meant}'?" in simrun.refusal(
        from_file(simrun, text))


def test_json_always_has_a_next_stop_and_a_signed_speed(simrun):
    parts = ["[mission]\n", event(0, "Drive", "speed_mps = 2"), event(2, "Drive", "speed_mps = -3"),
             start(4.5, "Far")]
    with run(simrun, *parts) as log:
        assert log["messages/MissionStatus"][3]["telemetry"]["speed"] == 3
    statuses = lines(simrun)
    assert [status["telemetry"]["speed"] for status in statuses[:5]] == [0, 2, 2, -3, -3]
    assert {(status["state"], status["nextStop"]["name"]) for status in statuses} == {
        ("IDLE", ""), ("ERROR", "")}
    run(simrun, *parts, base=BASE + "log.every_s = 10\n")
    assert "wrong sign" in simrun("export", "out.h5", "--json").stderr


def test_a_drive_at_a_stop_ends_the_mission(simrun):
    log = run(simrun, start(1, "A", "B"), event(9, "Drive", "speed_mps = 1"))
    assert story(log) == "0 IDLE, 1 DRIVE A, 6 IN_STOP A, 9 ERROR"
