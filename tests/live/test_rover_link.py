"""`simrun serve --rover`, against protoc's classes and plain sockets."""
import collections
import contextlib
import math
import random
import struct
import time

import pytest
from proto_clients import (LASTING_PACK, UNKNOWN_FIELDS, assert_replays, classes, damaged,
                           delimited, step, tally, udp_socket)


def envelope(**payload):
    return classes("rover").PBEnvelope(**payload).SerializeToString()


def drive(distance, radius=0):
    return envelope(drive_motor={"distance_to_go": distance, "turning_radius": radius})


def reports(link):
    """Those that have arrived, by envelope field. Each must be just what protobuf would write."""
    found = collections.defaultdict(list)
    timeout = link.gettimeout()
    link.setblocking(False)
    with contextlib.suppress(BlockingIOError):
        while datagram := link.recv(4096):
            report = classes("rover").PBEnvelope.FromString(datagram)
            report.DiscardUnknownFields()
            assert report.SerializeToString() == datagram
            field = report.WhichOneof("payload")
            found[field].append(getattr(report, field))
    link.settimeout(timeout)
    return found


class Rover:
    """A session in lockstep. The tap is a destination, which shows when a datagram is in."""

    def __init__(self, serve, client, tap, *arguments):
        self.client, self.tap = client, tap
        self.server = serve("--rover", "--lockstep", "--forward", tap.getsockname()[1],
                            *LASTING_PACK, *arguments)
        self.address = ("127.0.0.1", self.server.ports["rover"])

    def send(self, datagram, sender=None):
        reports(self.tap)
        (sender or self.client).sendto(datagram, self.address)
        while self.tap.recv(65536) != datagram:
            pass
        step(self.server, 0)

    def step(self, ticks):
        step(self.server, ticks)
        return reports(self.client)


@pytest.fixture
def sockets():
    with contextlib.ExitStack() as stack:
        yield lambda: stack.enter_context(udp_socket())


@pytest.fixture
def rover(serve, sockets):
    return lambda *arguments: Rover(serve, sockets(), sockets(), *arguments)


def test_a_quarter_circle_shows_in_every_report(rover, simrun):
    session = rover("--set", "site.latitude=45", "--set", "site.longitude=-10",
                    "--record", "session.toml")
    session.send(drive(math.pi, 2))
    seen = session.step(100)
    assert seen["drive_progress"][0].distance_left == pytest.approx(math.pi)
    assert seen["drive_progress"][-1].distance_left == pytest.approx(math.pi - 1, abs=0.02)
    imu, gps, board = (seen[name][-1] for name in ("imu_info", "gps_info", "drive_diagnostics"))
    assert (imu.accel_y, imu.accel_z) == pytest.approx((0.5, 9.81), abs=0.01)
    assert imu.gyro_z == pytest.approx(math.degrees(0.5), rel=0.01)
    assert (imu.state, imu.is_calibrated, gps.state) == (1, True, 1)
    assert (gps.latitude, gps.longitude) == pytest.approx((45, -10), abs=1e-4)
    assert (gps.speed, gps.heading) == pytest.approx((1, 90 - math.degrees(0.5)), abs=0.3)
    assert gps.fix_quality == gps.GPS_FIX and gps.satellites >= 4
    assert board.state == classes("rover").OPERATING
    assert [motor.motor_id for _, motor in board.ListFields()[1:]] == [1, 2, 3, 4, 5, 6]
    assert board.front_right_motor.rpm / board.back_left_motor.rpm == pytest.approx(2.25 / 1.75)
    seen = session.step(300)
    place = seen["rover_localization"][-1]
    assert (place.x, place.y) == pytest.approx((2, 2), abs=0.02)
    assert seen["drive_progress"][-1].distance_left == 0
    assert_replays(simrun, session.server.stop())


def test_reports_in_reverse_differ_from_the_log_as_the_boards_do(rover, simrun):
    before_ms = time.time() * 1000 - 1
    session = rover("-o", "live.h5")
    after_ms = time.time() * 1000
    session.send(drive(1))
    session.step(150)
    session.send(drive(-9))
    seen = session.step(250)
    session.server.stop()
    # At 4 s it is 1.5 m behind its start, and a turn of the shaft is 0.6 m.
    gps, motor = seen["gps_info"][-1], seen["drive_diagnostics"][-1].back_right_motor
    assert (gps.heading, gps.speed, motor.encoder_angle) == pytest.approx((270, 1, -900))
    assert before_ms <= gps.utc_timestamp - 4000 <= after_ms
    log = simrun.open("live.h5")["messages"]
    assert log["SensorBoardGPSInfo"][-1]["heading"] == 90
    assert log["DrivingBoardDiagnostics"][-1]["back_right_motor"]["encoder_angle"] == (
        pytest.approx(180))


def test_the_brake_holds_a_drive_until_it_is_released(rover, simrun):
    session = rover("--record", "session.toml")
    session.send(drive(3))
    session.step(100)
    session.send(b"\xca\x01\x02\x08\x01")
    assert session.step(200)["rover_localization"][-1].x == pytest.approx(1)
    session.send(b"\xca\x01")  # A release is an empty message, whose length may be stripped.
    assert session.step(300)["rover_localization"][-1].x == pytest.approx(3)
    assert_replays(simrun, session.server.stop())


@pytest.mark.parametrize("forward, turn", [(50, 20), (-100, -40), (0, 100), (-2**31, 0)])
def test_the_joystick_drives_and_turns_right(rover, simrun, forward, turn):
    session = rover("--record", "session.toml")
    session.send(envelope(manual_drive={"forward_backward": forward, "turn": turn}))
    seen = session.step(100)
    assert seen["imu_info"][-1].gyro_z == pytest.approx(-math.degrees(1.5 * turn / 100))
    board = seen["drive_diagnostics"][-1]
    assert (board.back_left_motor.rpm + board.back_right_motor.rpm) / 2 == pytest.approx(
        max(forward, -100))
    session.send(envelope(manual_drive={}))
    assert session.step(100)["drive_diagnostics"][-1].state == classes("rover").IDLE
    assert_replays(simrun, session.server.stop())


THREE = b"\x0d" + struct.pack("<f", 3)
ZERO_RADIUS = b"\x15" + bytes(4)


@pytest.mark.parametrize("datagram", [
    pytest.param(delimited(9, THREE + ZERO_RADIUS).rstrip(b"\0"), id="stripped"),
    pytest.param(delimited(9, THREE) + bytes(2000), id="padded"),
    pytest.param(UNKNOWN_FIELDS + delimited(9, UNKNOWN_FIELDS + THREE), id="unknown fields"),
    pytest.param(delimited(9, THREE) + delimited(9, ZERO_RADIUS), id="merged"),
    pytest.param(delimited(9, b"\x15abcd") + delimited(1, b"") + delimited(9, THREE), id="oneof"),
])
def test_other_spellings_of_a_drive(rover, datagram):
    session = rover()
    session.send(datagram)
    place = session.step(400)["rover_localization"][-1]
    assert (place.x, place.y) == pytest.approx((3, 0), abs=0.01)


def test_a_mode_stripped_to_its_tag_is_manual(rover, simrun):
    session = rover("-o", "live.h5")
    session.send(envelope(control_mode={"mode": "MODE_AUTO"}))
    assert envelope(control_mode={}) == b"\x82\x01\x00"
    session.send(b"\x82\x01")
    session.server.stop()
    assert list(simrun.open("live.h5")["messages/BasestationControlMode"]["mode"]) == [1, 0]


@pytest.mark.parametrize("datagram, reason", [
    (delimited(9, b"\x0d" + struct.pack("<f", math.nan)), "distance_to_go"),
    (delimited(9, b"\x09" + struct.pack("<d", 3)), "distance_to_go: must have wire type 5, not 1"),
    (b"\x82\x01\x02\x08\x02", "mode: unknown value 2"),
    (b"\xc2\x01\x06\x08\x80\x80\x80\x80\x10", "forward_backward"),
    (b"\x4a\xff\xff\xff\xff\x0f", "ends within a field"),
    (b"\x4a\x0a" + THREE, "a tag is wrong"),
    (b"\x9b\x06" * 20_000, "nested too deep"),
], ids=range(7))
def test_refusals_name_their_cause(rover, datagram, reason):
    session = rover()
    session.send(datagram)
    assert session.step(20)["rover_localization"][-1].x == 0
    done = session.server.stop()
    assert reason in done.stderr and tally(done, "rover") == [0, 1, 0, 0]


def test_types_without_a_handler_get_a_throttled_warning(rover):
    session = rover()
    for datagram in [delimited(1, b"")] * 100 + [envelope(imu_info={}), UNKNOWN_FIELDS]:
        session.send(datagram)
    done = session.server.stop()
    assert 1 <= done.stderr.count("no handler for SensorBoardPHInfo") < 20
    assert "no handler for SensorBoardIMUInfo" in done.stderr
    assert "without a known payload" in done.stderr
    assert tally(done, "rover") == [0, 0, 102, 0]


def test_a_payload_of_the_wrong_wire_type_is_refused(rover):
    session = rover()
    session.send(b"\x48\x01")
    done = session.server.stop()
    assert "DrivingBoardMotorMessage (field 9) has the wrong wire type" in done.stderr
    assert tally(done, "rover") == [0, 1, 0, 0]


def test_reports_go_to_the_last_sender_and_the_destinations(rover, sockets):
    session, newcomer = rover(), sockets()
    assert session.step(20) == {} and len(reports(session.tap)["imu_info"]) >= 2
    session.send(drive(1))
    reports(session.client)
    session.send(drive(2), newcomer)
    assert session.step(20) == {}
    assert reports(newcomer) == reports(session.tap) != {}


def test_datagrams_are_forwarded_raw_but_never_back(rover, sockets):
    second = sockets()
    session = rover("--forward", "127.0.0.1:%d" % second.getsockname()[1])
    session.send(b"\xffnot protobuf\0")
    assert second.recv(100) == b"\xffnot protobuf\0"
    session.send(drive(5), second)
    seen = reports(second)
    assert list(seen) == ["drive_progress"] and len(seen["drive_progress"]) == 1


def test_without_destinations_and_in_paced_time(serve, sockets):
    server, client = serve("--rover"), sockets()
    client.sendto(b"", ("127.0.0.1", server.ports["rover"]))
    assert classes("rover").PBEnvelope.FromString(client.recv(4096)).WhichOneof("payload")
    assert tally(server.stop(), "rover") == [0, 0, 0, 0]


@pytest.mark.parametrize("destinations, reason", [
    (["{own}"], "the rover link itself"), (["localhost:{own}"], "the rover link itself"),
    (["0.0.0.0:{own}"], "the rover link itself"), (["{other}"] * 3, "at most two"),
    (["{other}", "127.0.0.1:{other}"], "twice"), (["[::1]:{other}"], "both be IPv4"),
    (["0"], "from 1 to 65535"), (["70000"], "from 1 to 65535"), (["127.0.0.1"], "ADDRESS:PORT"),
    (["base station:{other}"], "is not an address"),
])
def test_bad_destinations_are_refused(simrun, sockets, destinations, reason):
    other = sockets().getsockname()[1]
    with udp_socket() as free:
        own = free.getsockname()[1]
    words = [word for to in destinations for word in ("--forward", to.format(own=own, other=other))]
    assert reason in simrun.refusal("serve", "--duration", 1, "--rover-port", own, *words)


def test_damaged_datagrams_are_counted_and_the_rest_replay(rover, simrun):
    session = rover("--record", "session.toml")
    samples = [drive(3, -2), envelope(control_mode={"mode": 1}), delimited(9, UNKNOWN_FIELDS)]
    for index, datagram in enumerate(damaged(samples, 1500, random.Random(7))):
        session.send(datagram)
        if index % 20 == 0:
            session.step(3)
    done = session.server.stop()
    counts = tally(done, "rover")[:3]
    assert sum(counts) == 1500 and min(counts) > 20
    assert_replays(simrun, done)
