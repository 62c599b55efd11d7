"""`simrun serve --zmq`, as its clients see it."""
import json
import math
import random
import shutil
import socket
import struct
import subprocess
from itertools import islice
from pathlib import Path

import pytest
import zmq
from pytest import approx

import controller_client as c
from controller_client import frame, jog, move

IDLE, ARMING, OPERATIONAL = 4, 5, 6


@pytest.fixture
def connect(serve):
    context = zmq.Context()
    clients = []

    def start(*arguments, clock=("--lockstep",)):
        clients.append(c.Client(context, serve("--zmq", *clock, *arguments)))
        return clients[-1]

    yield start
    context.destroy(linger=0)


@pytest.fixture
def client(connect):
    return connect()


def next_of(events, kind):
    return next(event for event in events if event.type == kind)


def test_reply_byte_for_byte(client):
    for sequence in range(100):
        client.commands.send(b"ROBO\1\0\1\1\0\0\0\0" + bytes([sequence, 0, 0, 0]))
        assert client.commands.recv() == b"ROBO\1\0\0\2\2\0\0\0" + bytes([sequence, 0, 0, 0, 0, 0])


def test_states_and_refusals(client):
    assert client.status()[:4] == (0, IDLE, 0, 0)
    assert client.command(c.HOME) == c.NOT_READY
    assert client.command(c.SERVO_ON) == c.OK
    assert client.command(c.HOME) == c.BUSY
    client.step(5)
    assert client.command(c.SET_MODE, b"\2") == c.OK
    assert client.status()[:4] == (50_000, OPERATIONAL, 2, 1)
    for kind in (c.MOVE_JOINT, c.SET_TOOL, c.SET_WORKFRAME):
        assert client.command(kind, move(0, 0, 1)) == c.UNFIT
    assert client.command(c.JOG_START, jog(2, 1)) == c.UNFIT
    assert client.command(c.ESTOP) == c.OK
    assert client.status().safety == 1
    assert client.command(c.SERVO_ON) == c.UNSAFE
    assert next_of(client.events(), c.ESTOP_ASSERTED).severity == 3
    assert [client.command(kind) for kind in (c.ESTOP_RELEASE, c.RESET)] == [c.OK, c.OK]
    assert client.status().state == IDLE


def test_bad_requests_are_answered_and_change_nothing(client):
    client.arm()
    before = client.status()
    off = frame(c.SERVO_OFF, sequence=7)
    for short in (b"", b"ROBO", off[:15]):
        assert client.exchange(short) == (c.INVALID, 0, b"")
    malformed = [[off, b""], [off] * 50, [off + bytes(4081)], [off + bytes(10_000_000)]]
    malformed += [[frame(c.SERVO_OFF, sequence=7, **fault)] for fault in (
        {"magic": b"robo"}, {"version": 2}, {"length": 1}, {"length": 2**32 - 1})]
    malformed += [[frame(kind, payload, 7)] for kind, payload in [
        (c.SET_MODE, b""), (c.SET_MODE, b"\3"), (c.JOG_START, bytes(16)),
        (c.JOG_START, jog(0, math.nan)), (c.JOG_VELOCITY, jog(1, math.inf)),
        (c.MOVE_LINEAR, bytes(55)), (c.MOVE_LINEAR, move(math.nan, 0, 1)),
        (c.MOVE_LINEAR, move(1, 0, 1, z_mm=math.nan)), (c.MOVE_LINEAR, move(1, 0, -1)),
        (c.MOVE_LINEAR, move(1e300, 0, 1)), (c.STEP, b""), (c.STEP, struct.pack("<I", 360_001))]]
    for frames in malformed:
        assert client.exchange(*frames) == (c.INVALID, 7, b""), frames[0][:80]
    assert client.exchange(frame(c.STATUS, sequence=9)) == (c.UNKNOWN, 9, b"")
    assert client.status() == before
    assert client.exchange(off + bytes(4080)).verdict == c.OK
    assert f"5 requests accepted, {len(malformed) + 4} refused" in client.server.stop().stderr


def test_wheels_and_pose_follow_a_jog(connect):
    client = connect("--set", "wheels.radius_m=0.2", "--set", "vehicle.x_m=3")
    config = json.loads(client.ask(c.GET_CONFIG))
    assert (config["wheel_radius_m"], config["track_width_m"]) == (0.2, 0.5)
    client.arm()
    client.ask(c.JOG_START, jog(0, -500))
    client.step(200)
    status = client.status()
    assert status.pose == approx((2000, 0, 0, 0, 0, 0))
    assert status.angles == approx([math.degrees(-1 / 0.2)] * 2 + [0] * 4)
    assert status.speeds == approx([math.degrees(-0.5 / 0.2)] * 2 + [0] * 4)
    assert (status.speed, status.moving, status.motion_type) == (approx(-500), 1, 3)

    client.ask(c.JOG_VELOCITY, jog(0, 0))
    client.ask(c.JOG_VELOCITY, jog(1, 45))
    client.step(600)
    turned = client.status()
    assert (turned.pose[5], turned.yaw_rate) == approx((-90, 45))
    outer_deg = 270 * 0.25 / 0.2
    assert turned.angles[:2] == approx((status.angles[0] - outer_deg, status.angles[1] + outer_deg))
    assert turned.speeds[:2] == approx((-outer_deg / 6, outer_deg / 6))
    assert struct.unpack("<6d", client.ask(c.GET_POSITION)) == turned.pose


def test_torque_holds_the_rolling_resistance(simrun, connect):
    client = connect(simrun.write("heavy.toml", """
        drivetrain = { mass_kg = 20, rolling_resistance = 0.05 }
        battery = { model = "circuit" }"""))
    client.arm()
    client.ask(c.JOG_START, jog(0, 500))
    client.step(300)
    assert client.status().torques == approx([20 * 9.81 * 0.05 * 0.1 / 2] * 2 + [0] * 4, rel=1e-3)


def test_move_home_and_program_end_with_events(simrun, connect):
    client = connect(simrun.write("program.toml", """[[event]]
        send = "AutoDriveCommand"
        route = [{ target_pos = [5, 0] }, { target_pos = [10, 0] }]"""))
    events = client.events()
    client.arm()
    client.ask(c.MOVE_LINEAR, move(2000, 0, 500))
    client.step(200)
    assert client.status().progress == approx(0.5, abs=0.011)
    client.step(300)
    # 1.9 m to the edge of the arrival radius, after 0.05 s of arming.
    assert next_of(events, c.MOTION_COMPLETE).time_us == approx(3_850_000, abs=10_000)
    client.ask(c.HOME)
    client.step(300)
    next_of(events, c.HOMING_COMPLETE)
    client.ask(c.PROGRAM_START)
    client.step(70)
    status = client.status()
    assert (status.program, status.line, status.lines) == (1, 2, 2)
    client.step(100)
    next_of(events, c.PROGRAM_COMPLETE)


def test_status_each_tick_and_heartbeat_each_second(client):
    stream = client.subscribe()
    start = client.step(0)
    client.step(300 - start % 100)
    expected = []
    for tick in range(start + 1, client.step(0) + 1):
        expected += [(c.STATUS, tick * 10_000)] + [(c.HEARTBEAT, tick * 10_000)] * (tick % 100 == 0)
    if start % 100 == 0:
        assert c.unframe(stream.recv())[0] == c.HEARTBEAT
    kinds, sequences, payloads = zip(*(c.unframe(stream.recv()) for _ in expected))
    assert list(zip(kinds, (struct.unpack_from("<Q", data)[0] for data in payloads))) == expected
    assert sequences == tuple(range(sequences[0], sequences[0] + len(expected)))
    assert c.to_status(payloads[-2]) == client.status()
    assert payloads[-1][8:] == bytes(8)


def test_paced_clock_runs_by_itself(connect):
    client = connect(clock=("--speed", 5))
    assert client.command(c.STEP, struct.pack("<I", 1)) == c.NOT_READY
    client.ask(c.SERVO_ON)
    events = list(islice(client.events(), 3))
    assert [(event.sequence, event.code) for event in events] == [
        (0, IDLE), (1, ARMING), (2, OPERATIONAL)]
    assert events[2].text == "ARMING -> OPERATIONAL"
    assert events[2].time_us - events[1].time_us == 50_000
    assert client.step(0) >= 5


def flood_with_events(client, count):
    for _ in range(count // 2):
        client.ask(c.SERVO_ON)
        client.ask(c.SERVO_OFF)


def test_lost_events_are_announced_and_counted(client):
    flood_with_events(client, 1100)  # and one from booting
    stream = client.subscribe()
    client.step(100)
    beat = next(data for data in iter(stream.recv, None) if c.unframe(data)[0] == c.HEARTBEAT)
    assert struct.unpack_from("<Q", beat, 24) == (101,)
    alarm, *kept = islice(client.events(), 1001)
    assert (alarm.type, alarm.code, alarm.sequence) == (c.ALARM, 100, 100)
    assert alarm.text.startswith("101 events were lost")
    assert [event.sequence for event in kept] == list(range(101, 1101))
    assert "1000 events sent, 101 lost, 0 never pulled" in client.server.stop().stderr


def test_events_sent_to_a_client_that_left_are_announced_and_counted(client):
    leaver = client.connect(zmq.PULL, "event")
    client.arm()
    assert [c.to_event(leaver.recv()).sequence for _ in range(2)] == [0, 1]
    assert leaver.poll(c.HANG_MS)  # the third has come, and is never read
    leaver.close()
    alarm = next(client.events())
    assert (alarm.type, alarm.code, alarm.sequence) == (c.ALARM, 101, 2)
    assert alarm.text.startswith("events 0 to 2 may have been missed")
    assert "; 3 of those sent may have been missed" in client.server.stop().stderr


def test_clients_that_stall_or_leave_hold_nothing_up(client):
    client.subscribe()  # and never read again
    for _ in range(20):
        leaver = client.connect(zmq.REQ, "command")
        leaver.send(frame(c.GET_STATUS))
        leaver.close(linger=c.HANG_MS)
    start = client.step(0)
    assert client.step(60_000) == start + 60_000
    assert "0 lost, 1 never pulled" in client.server.stop().stderr


def test_pipelined_requests_are_answered_in_order(client):
    dealer = client.connect(zmq.DEALER, "command")
    for sequence in range(500):
        dealer.send_multipart([b"", frame(c.GET_POSITION, sequence=sequence)])
    assert [c.unframe(dealer.recv_multipart()[1])[1] for _ in range(500)] == list(range(500))


@pytest.mark.parametrize("message", ["SupervisorCommand", "SupervisorResponse"])
@pytest.mark.parametrize("action", ['"Drop"', '"Delay"\ndelay_s = 0.05'])
def test_withheld_reply_is_a_timeout(simrun, connect, message, action):
    client = connect(simrun.write("fault.toml", f"""[[event]]
        send = "MessageFault"
        message = "{message}"
        duration_s = 0.02
        action = {action}"""))
    assert client.command(c.SERVO_OFF) == c.TIMEOUT
    client.step(10)
    assert client.command(c.HOME) == c.NOT_READY


def test_last_reply_leaves_before_the_session_ends(connect):
    client = connect("--duration", 1)
    assert client.step(500) == 100
    client.server.wait()


def random_request(rng):
    if rng.random() < 0.1:
        return rng.randbytes(rng.randrange(80))
    number = rng.choice([rng.uniform(-3000, 3000), 0, 1e308, -1e308, 5e-324, math.nan])
    kind, payload = rng.choice([
        (c.SERVO_ON, b""), (c.MOVE_STOP, b""), (c.STEP, struct.pack("<I", rng.randrange(20))),
        (c.SET_MODE, bytes([rng.randrange(4)])), (c.JOG_START, jog(rng.randrange(-1, 3), number)),
        (c.JOG_VELOCITY, rng.randbytes(12)), (c.MOVE_LINEAR, rng.randbytes(56)),
        (c.MOVE_LINEAR, move(rng.uniform(-3000, 3000), 500, number)), (c.GET_STATUS, b""),
        (rng.randrange(0x100, 0x152), rng.randbytes(rng.randrange(60)))])
    data = bytearray(frame(kind, payload, rng.getrandbits(32)))
    if kind != c.STEP and rng.random() < 0.3:
        data[rng.randrange(len(data))] = rng.randrange(256)
    return bytes(data)


@pytest.mark.parametrize("seed", [1, 2])
def test_random_requests_are_answered_and_replay(simrun, connect, seed):
    client = connect("--record", "session.toml", "-o", "live.h5")
    rng, verdicts = random.Random(seed), set()
    for _ in range(1500):
        data = random_request(rng)
        reply = client.exchange(data)
        assert reply.sequence == (c.HEADER.unpack_from(data)[4] if len(data) >= 16 else 0)
        verdicts.add(reply.verdict)
    assert verdicts >= {c.OK, c.BUSY, c.UNKNOWN, c.INVALID, c.UNFIT} and c.TIMEOUT not in verdicts
    client.server.stop()
    batch = simrun.summary("session.toml")
    assert batch["distance_m"] > 0
    with simrun.open("live.h5") as live:
        assert live.attrs["digest"] == batch["digest"]


@pytest.mark.parametrize("option", ["--command-port", "--status-port", "--event-port"])
def test_port_in_use(simrun, option):
    ports = {"--command-port": 0, "--status-port": 0, "--event-port": 0}
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ports[option] = taken.getsockname()[1]
        error = simrun("serve", *(word for pair in ports.items() for word in pair), status=3).stderr
    assert f"127.0.0.1:{ports[option]}: Address already in use; see {option}" in error


def test_binds_to_loopback(client):
    assert client.server.hosts == dict.fromkeys(["command", "status", "event"], "127.0.0.1")


def test_ipv6(connect):
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("this system has no IPv6 loopback")
    client = connect("--bind", "::1")
    assert client.server.hosts["command"] == "[::1]" and client.step(3) == 3


def test_batch_program_links_neither_library(simrun):
    batch, sibling = (subprocess.check_output(["ldd", simrun.command[0] + suffix], text=True)
                      for suffix in ("", "-serve"))
    assert "libzmq" in sibling and "libzmq" not in batch and "protobuf" not in batch


def test_missing_sibling_is_explained(simrun):
    alone = simrun.launched_as(shutil.copy(Path(simrun.command[0]), simrun.folder))
    assert "where ZeroMQ and protobuf are installed" in alone.refusal("serve", "--zmq")
