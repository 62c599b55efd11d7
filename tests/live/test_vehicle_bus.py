"""The UDP vehicle bus, in lockstep."""
import math
import random
import re
import struct

import pytest
from pytest import approx

from bus_wire import (ACK, ECO, EXECUTING, INBOUND_SIZES, KINEMATICS, LOG, PERFORMANCE, POWER,
                      READY, ROUTE_STATUS, STATE, THERMAL, WANTED, connect, region, request, route,
                      sequence, step_request, text)


@pytest.fixture
def server(serve):
    return serve("--lockstep")


@pytest.fixture
def bus(server):
    return connect(server)


def tally(done):
    return tuple(map(int, re.search(r"(\d+) datagrams accepted, (\d+) drop", done.stderr).groups()))


def test_requests_are_answered_without_a_step(bus):
    assert bus.ask(STATE) == (READY,)
    assert bus.ask(KINEMATICS) == (0, 0, 0, 0)
    assert bus.ask(POWER) == approx((0, 12.6, 0.1, 100))
    assert bus.ask(THERMAL) == (20, 20)
    assert bus.step(0) == 0 and bus.passed == []


def test_the_value_in_a_request_is_ignored(bus):
    bus.send(b"\x02\x00\xff")
    assert bus.receive() == (STATE, (READY,))


@pytest.mark.parametrize("ticks", [1, 2, 5])
def test_a_short_sequence_runs_for_just_its_time(bus, ticks):
    bus.send(sequence(7, (500, ticks * 10_000)))
    assert bus.ask(KINEMATICS)[:3] == (7, 0, 0)
    for _ in range(ticks):
        assert bus.ask(STATE) == (EXECUTING,)
        bus.step(1)
    assert bus.ask(STATE) == (READY,)
    assert bus.ask(KINEMATICS) == approx((7, ticks * 10_000, ticks * 0.05, 0))


def test_replies_follow_the_equations(bus):
    bus.send(sequence(3, (1000, 2_000_000)))
    bus.step(20)
    current_a = 0.1 + 1.863e-4 * 1000 ** 1.6
    voltage_v = 12.6 - current_a * 0.5 * 0.2
    assert bus.ask(KINEMATICS) == approx((3, 200_000, 2, 10))
    assert bus.ask(POWER) == approx((3, voltage_v, current_a, int((voltage_v - 10.5) / 2.1 * 100)))
    assert bus.ask(THERMAL) == approx((120 - 100 * 0.9995 ** 20, 120 - 100 * 0.9998 ** 20))


def test_five_steps_run_in_turn(bus):
    speeds = [100, -200, 300, 0, 500]
    bus.send(sequence(1, *((rpm, 20_000) for rpm in speeds)))
    for rpm in speeds:
        bus.step(1)
        assert bus.ask(KINEMATICS)[3] == approx(rpm / 100)
        bus.step(1)
    assert bus.ask(KINEMATICS)[2] == approx(0.14)


def test_a_sequence_preempts_and_an_empty_one_stops(bus):
    bus.send(sequence(1, (100, 10_000_000)))
    bus.step(10)
    bus.send(sequence(2, (-300, 10_000_000)))
    bus.step(10)
    assert bus.ask(KINEMATICS) == approx((2, 100_000, -0.2, -3))
    bus.send(sequence(3))
    assert bus.ask(STATE) == (READY,)


@pytest.mark.parametrize("mode, speed_mps", [(ECO, 7.5), (PERFORMANCE, 11)])
def test_a_route_reports_each_node_and_nothing_internal(bus, mode, speed_mps):
    bus.send(route((1, 0, 0), (2, 0, 5000), name=b"two nodes", mode=mode, gain=0))
    bus.step(2)
    assert bus.ask(KINEMATICS)[3] == approx(speed_mps)
    statuses = bus.during(100, ROUTE_STATUS)
    assert [status[2:4] for status in statuses] == [(False, 1), (True, 2)]
    assert {message_id for message_id, _ in bus.passed} == {LOG, ROUTE_STATUS}
    assert statuses[1][8] == statuses[1][5] > 0  # a leg starts with the energy of the last's end
    assert bus.ask(KINEMATICS)[2] == approx(2, abs=0.1001)


def test_a_tuned_route_asks_for_its_region(bus):
    bus.send(route((50, 0, 0), tuned=1))
    wanted = bus.during(60, WANTED)
    assert len(wanted) == 2 and wanted[0] == approx((0, 0), abs=0.11)
    bus.send(region(42, (-100, -100, 100, 100), max_rpm=400))
    assert bus.until(ACK) == (42,)
    assert bus.during(100, WANTED) == []
    assert bus.ask(KINEMATICS)[3] == approx(4)
    assert bus.during(1500, ROUTE_STATUS)[-1][-5:] == (1, 42, 0, 0, 0)


def test_a_region_without_bounds_warms_the_vehicle(bus):
    bus.send(region(1, ambient_c=40))
    bus.step(100)
    assert bus.ask(THERMAL)[0] == approx(40 - 20 * 0.9995 ** 100)


def test_heartbeat_and_status_reach_a_client_that_only_registered(bus):
    bus.send(b"")
    logs = [(tick, text(log[0]), log[1]) for tick in range(1, 201) for log in bus.during(1, LOG)]
    assert [log for log in logs if "Hello" in log[1]] == [
        (50 * (n + 1), f"Hello World #{n}", 1) for n in range(4)]
    assert [log[0] for log in logs if "position" in log[1]] == [100, 200]


def test_a_models_warning_is_a_log(bus):
    bus.send(sequence(1, (30_000, 10_000)))
    assert [log[1] for log in bus.during(1, LOG)].count(2) == 1


def test_replies_go_to_the_last_sender(server):
    first, second = connect(server), connect(server)
    first.ask(STATE)
    first.socket.close()
    assert second.ask(THERMAL) == (20, 20)
    assert second.during(50, LOG)


def test_no_state_is_sent_unasked(serve, simrun):
    simrun.write("poll.toml", '[[event]]\nsend = "StateRequest"\nevery_s = 0.01\n')
    bus = connect(serve("poll.toml", "--lockstep"))
    bus.ask(STATE)
    bus.send(sequence(1, (100, 50_000)))
    assert bus.during(20, STATE) == []


def test_bad_datagrams_are_dropped_and_counted(server, bus):
    whole = [request(STATE), sequence(1), region(1), route(), step_request(1)]
    others = {0: 288, 1: 12, 3: 1, 11: 8, 21: 16, 31: 16, 41: 8, 50: 4, 51: 8, 61: 156, 70: 8,
              80: 104, 91: 8, 150: 48, 999: 1, 1000: 8, 1001: 16, 2000: 2, 65535: 1}
    bad = [b"\x02", b"\x02\x00" + bytes(60_000), *(datagram[:-1] for datagram in whole),
           *(datagram + b"\0" for datagram in whole),
           *(struct.pack("<H", other) + bytes(size) for other, size in others.items()),
           sequence(1, count=6), sequence(1, count=255), route(count=9), route(mode=3),
           route(tuned=2), route(gain=-1), route(gain=math.nan), route((math.inf, 0, 0)),
           route(transform=(math.nan,) * 9), region(1, ambient_c=math.nan),
           region(1, ambient_c=-300), region(1, friction=-1), region(1, max_rpm=-math.inf),
           region(1, (1, 0, 0, 0)), step_request(360_001)]
    for datagram in bad:
        bus.send(datagram)
        assert (bus.step(0), bus.passed) == (0, []), datagram
    assert bus.ask(STATE) == (READY,)
    assert tally(server.stop()) == (len(bad) + 1, len(bad))


@pytest.mark.parametrize("datagram, reason", [
    (b"\x02", "too short"), (b"\x03\0\0", "3 is not the id"),
    (sequence(1)[:-1], "MotorSequence: the payload has 47 bytes, not 48"),
    (route(mode=3), "out of range"), (route(gain=-1), "p_gain: must be"),
    (step_request(360_001), "at most 360000")], ids=range(6))
def test_a_drop_gets_a_throttled_reason(server, bus, datagram, reason):
    for _ in range(50):
        bus.send(datagram)
    assert (bus.step(0), bus.passed) == (0, [])
    assert 1 <= server.stop().stderr.count(reason) < 20


def test_padding_and_unused_entries_may_hold_anything(bus):
    bus.send(struct.pack("<HIB3sh2sI", 10, 9, 1, b"abc", 100, b"de", 10_000) + b"\xff" * 32)
    bus.step(5)
    assert bus.ask(KINEMATICS)[2] == approx(0.01)
    bus.send(route((1, 0, 0))[:-84] + b"\xff" * 84)
    assert bus.during(50, ROUTE_STATUS)[-1][2]


def test_only_the_bad_bytes_of_a_name_are_replaced(serve, simrun):
    server = serve("--lockstep", "-o", "live.h5")
    bus = connect(server)
    bus.send(route((1, 0, 0), name="Süd".encode() + b"\xff" + "→😀".encode() + b"\xe2\x86"))
    bus.step(1)
    server.stop()
    [command] = simrun.open("live.h5")["messages/AutoDriveCommand"]
    assert command["route_name"].decode() == "Süd?→😀??"


def noise(rng):
    """Raw bytes; or a valid id and size, with more or fewer of its bytes random."""
    if rng.random() < 0.3:
        return rng.randbytes(rng.choice([1, 2, 3, 38, 50, 182, rng.randrange(1, 400)]))
    valid = rng.choice([*map(request, (STATE, KINEMATICS, POWER, THERMAL)), *3 * [
        sequence(1, *[(100, 30_000)] * 5), region(1), route(*[(1, 0, 0)] * 8, tuned=1)]])
    assert len(valid) - 2 in INBOUND_SIZES.values()
    share = rng.choice([0.02, 0.1, 0.5, 1])
    return valid[:2] + bytes(rng.randrange(256) if rng.random() < share else byte
                             for byte in valid[2:])


@pytest.mark.parametrize("seed", range(3))
def test_random_bytes_do_no_harm_and_are_recorded_exactly(serve, simrun, seed):
    rng = random.Random(seed)
    server = serve("--lockstep", "--record", "noise.toml")
    bus = connect(server)
    for _ in range(200):
        for _ in range(10):
            bus.send(noise(rng))
        bus.step(rng.randrange(3))
    done = server.stop()
    accepted, dropped = tally(done)
    assert accepted + dropped == 2200 and min(accepted, dropped) > 500
    assert simrun.summary("noise.toml")["digest"] in done.stdout
