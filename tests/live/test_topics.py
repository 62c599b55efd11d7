"""`simrun serve --topics`, against pyzmq, protoc's classes and Python's json."""
import collections
import itertools
import json
import math
import random

import pytest
import zmq
from proto_clients import (HANG_S, LASTING_PACK, UNKNOWN_FIELDS, assert_replays, classes, damaged,
                           delimited, step, tally)

METRE = 1 / 111_319.4908  # in degrees of longitude, on the equator
RECORD = ("--record", "session.toml")


class Topics:
    """A session in lockstep. Each call gives the payloads that it brought about, by topic."""

    def __init__(self, server, context):
        self.server, self.pings = server, itertools.count()
        self.commands, self.reports = context.socket(zmq.PUB), context.socket(zmq.SUB)
        self.reports.rcvtimeo = HANG_S * 1000
        self.reports.subscribe("")
        self.commands.connect(f"tcp://127.0.0.1:{server.ports['topics-in']}")
        self.reports.connect(f"tcp://127.0.0.1:{server.ports['topics-out']}")
        for _ in range(HANG_S * 100):
            self.commands.send_multipart([b"ping", b"anyone?"])
            if self.reports.poll(10):
                break
        self.collect()

    def collect(self):
        token, found = b"%d" % next(self.pings), collections.defaultdict(list)
        self.commands.send_multipart([b"ping", token])
        while (frames := self.reports.recv_multipart()) != [b"pong", token]:
            topic, payload = frames
            found[topic.decode()].append(payload)
        return found

    def send(self, *frames):
        self.commands.send_multipart(frames)
        return self.collect()

    def step(self, ticks):
        step(self.server, ticks)
        return self.collect()


@pytest.fixture
def topics(serve):
    context = zmq.Context()
    yield lambda *more: Topics(serve("--topics", "--lockstep", *LASTING_PACK, *more), context)
    context.destroy(linger=0)


def plan(*points, **fields):
    return classes("topics").TrajectoryPlan(points=points, **fields).SerializeToString()


def point(t, x, speed=0, **pose):
    return {"t": t, "pose": {"position": {"x": x}, **pose}, "velocity": {"linear": {"x": speed}}}


def last(name, payloads):
    """Each must be just what protobuf would write."""
    for payload in payloads:
        message = getattr(classes("topics"), name).FromString(payload)
        message.DiscardUnknownFields()
        assert message.SerializeToString() == payload
    return message


def station(name, east_m, longitude=0):
    position = {"latitude": 0, "longitude": longitude + east_m * METRE, "altitude": 0}
    return {"name": name, "position": position}


def start(*stations, key="stations", **more):
    return json.dumps({"action": "START", key: stations, "route": "Kružna", **more}).encode()


def test_a_long_plan_is_tracked_in_reverse_and_replays(topics, simrun):
    session = topics(*RECORD)
    session.step(50)
    points = [point(k / 4, -k / 4, -1 if 0 < k < 20 else 0) for k in range(21)]
    seen = session.send(b"trajectory", plan(*points, plan_id="zurück"))
    assert last("TrajectoryStatus", seen["trajectory/status"]).plan_id == "zurück"
    wheels = last("WheelState", session.step(260)["wheel_state"])
    assert (wheels.header.timestamp.sec, wheels.header.timestamp.nanosec) == (3, 100_000_000)
    assert wheels.header.frame_id == "base_link"
    assert list(wheels.rpm) == pytest.approx([-60 / (0.2 * math.pi)] * 2, rel=0.03)
    seen = session.step(490)
    status = last("TrajectoryStatus", seen["trajectory/status"])
    assert status.state == status.COMPLETE
    ticks = last("WheelState", seen["wheel_state"]).encoder_ticks
    assert list(ticks) == pytest.approx([-5 * 1024 / (0.2 * math.pi)] * 2, rel=0.02)
    parts = last("SystemHealth", seen["health"]).components
    assert [part.name for part in parts] == ["motor", "battery", "navigation"]
    assert parts[1].state == parts[1].OK and 99 < parts[1].value <= 100
    assert_replays(simrun, session.server.stop())


def test_the_log_holds_the_plan_that_protobuf_reads(topics, simrun):
    session = topics("-o", "live.h5")
    header = {"timestamp": {"sec": -5, "nanosec": 7}, "frame_id": "odom"}
    # Messages that are strung together merge.
    payload = (plan(point(1, 0.1), header=header, v_max=9, a_max=2) + UNKNOWN_FIELDS
               + plan(point(2, 0, orientation={"z": 1}), {"t": 3}, header={"seq": 2**40}, v_max=3))
    assert "refused" not in session.send(b"trajectory", payload)
    session.server.stop()
    [row] = simrun.open("live.h5")["messages/TrajectoryPlan"]
    assert row["header"].tolist() == ((-5, 7), b"odom", 2**40)
    assert (row["num_points"], row["v_max"], row["a_max"], row["omega_max"]) == (3, 3, 2, 0)
    poses = row["points"]["pose"][:3]
    assert poses["position"].tolist() == [(0.1, 0, 0), (0, 0, 0), (0, 0, 0)]
    assert poses["orientation"].tolist() == [(0, 0, 0, 1), (0, 0, 1, 0), (0, 0, 0, 1)]


def test_a_plan_of_many_points_replays(topics, simrun):
    session = topics(*RECORD)
    seen = session.send(b"trajectory", plan(*(point(k, k, 1) for k in range(3000))))
    assert list(seen) == ["trajectory/status"]
    session.step(100)
    assert_replays(simrun, session.server.stop())


@pytest.mark.parametrize("key", ["stations", "stops"])
def test_a_long_mission_visits_every_stop_and_replays(topics, simrun, key):
    session = topics("--set", "mission.dwell_s=0.1", *RECORD)
    stops = [station(f"Vlaška {k}", 5 * k) for k in range(20)]
    payloads = session.send(b"mission/command", start(*stops, key=key))["mission/status"]
    statuses = [json.loads(text) for text in payloads + session.step(1500)["mission/status"]]
    assert (statuses[0]["state"], statuses[-1]["state"]) == ("DRIVE", "IDLE")
    visits = (status["nextStop"] for status in statuses if status["state"] == "IN_STOP")
    assert [stop for stop, _ in itertools.groupby(visits)] == stops
    assert statuses[-1]["telemetry"]["position"]["longitude"] / METRE == pytest.approx(95, abs=0.2)
    assert_replays(simrun, session.server.stop())


def test_an_outage_is_silent_and_ends_with_the_finished_stops(topics, simrun):
    simrun.write("outage.toml", 'duration_s = 20\nmission.dwell_s = 0.1\n'
                 '[[event]]\nat_s = 0.1\nsend = "LinkOutage"\nduration_s = 15\n')
    session = topics("outage.toml")
    stops = [station(f"S{k}", 5 * k) for k in range(12)]
    session.send(b"mission/command", start(*stops))
    session.step(11)
    assert "mission/status" not in session.step(1400)
    seen = session.step(200)
    assert [json.loads(text) for text in seen["mission/error"]] == [{"finishedStops": stops[1:]}]
    assert seen["mission/status"]


def test_statuses_are_as_fleet_software_needs_them(topics, simrun):
    simrun.write("back.toml", '[[event]]\nsend = "Drive"\nspeed_mps = -2\n')
    session = topics("back.toml", *RECORD)
    status = json.loads(session.step(100)["mission/status"][-1])
    assert (status["state"], status["nextStop"]["name"]) == ("IDLE", "")
    assert status["telemetry"]["speed"] == -2
    seen = session.send(b"mission/command", start({**station("A", 9), "id": 4}, priority=2))
    assert json.loads(seen["mission/status"][0])["nextStop"] == station("A", 9)
    done = session.server.stop()
    assert "ignored: 'id', 'priority'" in done.stderr
    assert_replays(simrun, done)


def test_gps_before_the_first_mission_replays(topics, simrun):
    session = topics("--rover", "-o", "live.h5", *RECORD)
    assert "position" not in json.loads(session.step(250)["mission/status"][-1])["telemetry"]
    session.send(b"mission/command", start(station("Depot", 0, longitude=15)))
    session.step(200)
    assert_replays(simrun, session.server.stop())
    fixes = simrun.open("live.h5")["messages/SensorBoardGPSInfo"][:]
    assert list(fixes["longitude"][fixes["tick"] > 0]) == pytest.approx([0, 0, 15, 15])


def test_refusals_reach_the_client_and_change_nothing(topics, simrun):
    simrun.write("command.json", start(station("A", 0)))
    session = topics(*RECORD)
    cases = [
        (b"trajectory", "two frames"), (b"trajectory", b"", b"", "two frames"),
        (b"trajectories", b"", "unknown topic"), (b"\xff\x1b", b"", "unknown topic"),
        (b"ping", bytes(257), "over 256 bytes"),
        (b"trajectory", plan(point(1, 1))[:-1], "ends within a field"),
        (b"trajectory", plan(point(1, math.nan)), "position.x"),
        (b"trajectory", plan(point(1, 1, orientation={"w": 0})), "unit quaternion"),
        (b"trajectory", plan(point(1, 1), point(1, 2)), "times must increase"),
        (b"trajectory", plan(plan_id="x" * 65), "at most 64 bytes"),
        (b"trajectory", plan(header={"seq": 2**64 - 1}), "seq"),
        (b"trajectory", delimited(2, b"\xff"), "plan_id: must be UTF-8"),
        (b"trajectory", delimited(3, b"") * 1_000_001, "over 1000000 values"),
        (b"trajectory", bytes(2**22 + 1), "over 4 MiB"),
        (b"mission/command", b" " * (2**22 + 1), "over 4 MiB"),
        (b"mission/command", b'{"action": ', "not valid JSON"),
        (b"mission/command", b"[" * 5000 + b"]" * 5000, "nested over"),
        (b"mission/command", b"{}", "needs action"),
        (b"mission/command", start(station("A", 0, longitude=181)), "longitude"),
        (b"mission/command", b'{"file": "command.json"}', "file: unknown key"),
        (b"mission/command", start({"file": "command.json"}), "file: unknown key"),
        (b"mission/command", start(send="Obstacle"), "send: unknown key"),
        (b"mission/command", start(every_s=1), "every_s: unknown key"),
    ]
    for *frames, reason in cases:
        seen = session.send(*frames)
        assert list(seen) == ["refused"] and reason in seen["refused"][0].decode()
    done = session.server.stop()
    assert tally(done, "topics") == [0, len(cases)]
    assert 1 <= done.stderr.count("warning: topics: refused") < len(cases)
    assert b"[[event]]" not in simrun.read("session.toml")


@pytest.mark.parametrize("topic", [b"trajectory", b"mission/command"])
def test_damaged_payloads_are_counted_and_the_rest_replay(topics, simrun, topic):
    session = topics(*RECORD)
    turned = point(2, 2, 1, orientation={"z": 0.6, "w": 0.8})
    samples = {
        b"trajectory": [plan(point(1, 1), turned, plan_id="p", header={"seq": 3}, v_max=2),
                        plan(*(point(k, k) for k in range(10))) + UNKNOWN_FIELDS],
        b"mission/command": [start(station("A", 0), station("B", 9)), b'{"action": "STOP"}'],
    }[topic]
    refused = 0
    for index, payload in enumerate(damaged(samples, 1500, random.Random(7))):
        refused += len([text.decode() for text in session.send(topic, payload)["refused"]])
        if index % 20 == 0:
            session.step(3)
    done = session.server.stop()
    assert tally(done, "topics") == [1500 - refused, refused] and 20 < refused < 1480
    assert_replays(simrun, done)
