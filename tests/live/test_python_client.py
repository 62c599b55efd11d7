"""The package's client, against the protocol's layouts and a real server."""
import math
import re
import runpy
import socket
import struct
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import bus_wire as wire
from simrun.bus import (
    Client, MessagesLost, ServerError, SessionEnded, launch, messages as m)

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def bus(simrun):
    with launch("--lockstep", program=simrun.command[0]) as client:
        yield client


def test_the_messages_are_fresh(simrun):
    kept = (ROOT / "scripts/simrun/bus/messages.py").read_text(encoding="utf-8")
    assert kept == simrun("reference", "python").stdout, "run scripts/update-reference"


def test_it_needs_only_the_standard_library():
    subprocess.run([sys.executable, "-S", "-c", "import simrun.bus"], cwd=ROOT / "scripts",
                   check=True)


@pytest.mark.parametrize("message, datagram", [
    (m.StateRequest(), wire.request(wire.STATE)),
    (m.MotorSequence(7, (m.MotorSubCmd(-5, 9), m.MotorSubCmd(6, 2 ** 32 - 1))),
     wire.sequence(7, (-5, 9), (6, 2 ** 32 - 1))),
    (m.EnvironmentData(region_id=3, bounds=m.BoundingBox2D(m.Point2D(1, 2), m.Point2D(3, 4)),
                       ambient_temp_c=5, incline_percent=6, surface_friction=7, max_speed_rpm=8),
     wire.region(3, (1, 2, 3, 4), 5, 6, 7, 8)),
    (m.AutoDriveCommand("é", m.DriveMode.Performance, 0.5, True, (m.Vector3(1, 2, 3),) * 3,
                        (m.ManeuverNode(m.Point2D(4, 5), 6),)),
     wire.route((4, 5, 6), name="é".encode(), mode=1, gain=0.5, tuned=1, transform=(1, 2, 3) * 3)),
    (m.Drive(1.5, -0.25), struct.pack("<Hdd", 84, 1.5, -0.25)),
    (m.PoseRequest(), struct.pack("<Hx", 92)),
    (m.PoseData(1, 2, 3, 4, 5, 6), struct.pack("<Hq5d", 93, 1, 2, 3, 4, 5, 6)),
    (m.PowerData(1, 2, 3, 4), struct.pack("<HIffB3x", 31, 1, 2, 3, 4)),
    (m.Log("a", m.Severity.Warn, "b"), struct.pack("<H255sB32s", 0, b"a", 2, b"b")),
    (m.AutoDriveStatus(1, 2, True, (m.ManeuverStats(3, 4, 5, 6),), (m.EnvId(7),)),
     struct.pack("<HIB?Bx4f112xB3xI12x", 61, 1, 2, True, 1, 3, 4, 5, 6, 1, 7))],
    ids=lambda value: type(value).__name__)
def test_messages_have_the_protocols_bytes(message, datagram):
    assert struct.pack("<H", message.ID) + message.pack() == datagram
    assert type(message).unpack(datagram[2:]) == message


@pytest.mark.parametrize("message, cause", [
    (m.MotorSequence(steps=[m.MotorSubCmd(1, 1)] * 6), "steps: 6 entries"),
    (m.MotorSequence(steps=[m.MotorSubCmd(40_000, 1)]), "speed_rpm"),
    (m.MotorSequence(steps=[(1, 1)]), "not a MotorSubCmd"),
    (m.AutoDriveCommand(route_name="x" * 33), "route_name"), (m.AutoDriveCommand(mode=3), "mode"),
    (m.AutoDriveCommand(p_gain=math.nan), "p_gain"), (m.AutoDriveCommand(p_gain=1e39), "p_gain")])
def test_a_value_that_does_not_fit_is_refused_by_name(message, cause):
    with pytest.raises(ValueError, match=cause):
        message.pack()


@pytest.mark.parametrize("payload", [bytes(47), wire.sequence(1, count=6)[2:]], ids=len)
def test_a_bad_payload_is_refused(payload):
    with pytest.raises(ValueError):
        m.MotorSequence.unpack(payload)


def test_lockstep_keeps_what_was_sent_during_the_steps(bus):
    bus.send(m.AutoDriveCommand(route=[m.ManeuverNode(m.Point2D(x, 0)) for x in (1, 2, 3)]))
    assert bus.ask(m.StateRequest(), m.StateData).state is m.SystemState.Executing
    assert (bus.step(2500), bus.tick()) == (2500, 2500)
    assert len(bus.receive(m.AutoDriveStatus).node_stats) == 1
    assert [status.route_complete for status in bus.received(m.AutoDriveStatus)] == [False, True]
    assert bus.received(m.AutoDriveStatus) == []


def test_a_client_steers_and_reads_the_pose_without_changing_the_digest(simrun):
    digests = []
    for poses in 0, 3:
        with launch("--lockstep", "--record", simrun.folder / "session.toml",
                    program=simrun.command[0]) as bus:
            bus.send(m.Drive(speed_mps=1, yaw_rate_rad_s=0.5))
            bus.step(200)
            for _ in range(poses):
                pose = bus.ask(m.PoseRequest(), m.PoseData)
        digests.append(simrun.summary("session.toml")["digest"])
    assert (pose.x_m, pose.y_m) == pytest.approx((2 * math.sin(1), 2 - 2 * math.cos(1)), abs=0.01)
    assert (pose.tick, pose.heading_rad, pose.speed_mps, pose.yaw_rate_rad_s) == pytest.approx(
        (200, 1, 1, 0.5))
    assert digests[0] == digests[1] and b"Pose" not in simrun.read("session.toml")


def test_an_old_lockstep_reply_is_not_taken_for_a_new_one(bus):
    bus.send(m.KinematicsRequest())
    bus.send(m.MotorSequence(1, [m.MotorSubCmd(100, 1_000_000)]))
    bus.step(50)
    assert bus.ask(m.KinematicsRequest(), m.KinematicsData).position_m == 0.5


def test_steps_without_a_server_that_takes_them_time_out(serve):
    server = serve()
    with Client(server.ports["udp"], timeout_s=0.5) as client:
        with pytest.raises(TimeoutError, match="standard error says why"):
            client.step()
    assert "only a server with --lockstep takes steps" in server.stop().stderr


@pytest.mark.parametrize("each_tick, ticks", [(1, 12_000), (700, 3)])
def test_a_burst_arrives_whole(simrun, each_tick, ticks):
    poll = '[[event]]\nat_s = 0.01\nevery_s = 0.01\nsend = "ThermalRequest"\n'
    simrun.write("poll.toml", poll * each_tick)
    with launch("--lockstep", simrun.folder / "poll.toml", program=simrun.command[0]) as bus:
        assert bus.step(ticks) == ticks
        assert len(bus.received(m.ThermalData)) == each_tick * ticks


def test_a_loss_is_named():
    with socket.socket(type=socket.SOCK_DGRAM) as server, ThreadPoolExecutor() as pool:
        server.bind(("127.0.0.1", 0))
        server.settimeout(wire.HANG_S)
        with Client(server.getsockname()[1]) as client:
            stepping = pool.submit(client.step)
            _, address = server.recvfrom(99)
            assert server.recv(99) == wire.step_request(0)
            server.sendto(struct.pack("<Hff", wire.THERMAL, 20, 20), address)
            server.sendto(struct.pack("<HqI4x", wire.STEP_DONE, 7, 3), address)
            with pytest.raises(MessagesLost, match="2 of the 3 datagrams sent up to tick 7"):
                stepping.result()


def test_the_end_of_the_session_is_told(simrun):
    with launch("--lockstep", "--duration", "1", program=simrun.command[0]) as bus:
        with pytest.raises(SessionEnded, match="at tick 100"):
            bus.step(150)
        assert bus.received(m.Log)
    with launch("--lockstep", "--duration", "1", program=simrun.command[0]) as bus:
        assert bus.step(100) == 100
        with pytest.raises(SessionEnded):
            bus.ask(m.KinematicsRequest(), m.KinematicsData)


@pytest.mark.parametrize("what, lines", [
    ("start", ""), ("end", "trap '' TERM; echo listening udp 127.0.0.1:{port}; echo ready")])
def test_a_server_that_hangs_is_killed(simrun, what, lines):
    with socket.socket(type=socket.SOCK_DGRAM) as sink:
        sink.bind(("127.0.0.1", 0))
        simrun.write("hang", f"#!/bin/sh\n{lines}\nexec sleep 60\n".format(
            port=sink.getsockname()[1]))
        (simrun.folder / "hang").chmod(0o700)
        with pytest.raises(ServerError, match=f"did not {what} within"):
            with launch(program=simrun.folder / "hang", timeout_s=1):
                pass


def test_a_server_that_cannot_start_says_why(simrun):
    with pytest.raises(ServerError, match="batery"):
        with launch("--set", "batery.resistance_ohm=1", program=simrun.command[0]):
            pass


def test_the_fixture_runs_the_manuals_example_and_reports_a_failed_check(simrun):
    manual = (ROOT / "docs/guides/live.md").read_text(encoding="utf-8")
    example = re.search(r"```python\n(from simrun\.bus.*?)```", manual, re.DOTALL)[1]
    simrun.write("near.toml", '[[expect]]\nsignal = "x_m"\nmax = 0.5\n')
    simrun.write("test_mine.py", example + """
import pytest

@pytest.mark.parametrize("simrun_arguments", [["near.toml"]])
def test_too_far(vehicle_bus):
    test_one_second_at_100_rpm(vehicle_bus)
""")
    done = simrun.launched_as(sys.executable, "-m", "pytest")(
        "--basetemp=kept", status=1,
        env={"PYTHONPATH": str(ROOT / "scripts"), "SIMRUN": simrun.command[0],
             "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"})
    assert "3 passed, 1 error" in done.stdout and "FAIL  x_m <= 0.5" in done.stdout
    recording = re.search(r"(?m)^To repeat this session: simrun (.*)", done.stdout)[1]
    assert simrun.summary(recording, status=1)["final_x_m"] == pytest.approx(1)


@pytest.mark.release_only
@pytest.mark.xdist_group("install")  # so that nothing installs from the folder while this builds
def test_an_own_model_serves_its_own_message(simrun, serve):
    build = Path(simrun.command[0]).parent
    subprocess.run(["cmake", "--build", build, "--target", "governor"], check=True)
    governor = simrun.launched_as(build / "governor")
    simrun.write("mine.py", governor("reference", "python").stdout)
    cruise = runpy.run_path(str(simrun.folder / "mine.py"))["Cruise"]

    server = serve("--lockstep", "--record", "session.toml", program=governor)
    bus = wire.connect(server)
    bus.send(struct.pack("<Hh", 2000, 300))
    bus.send(struct.pack("<Hh", 2000, 6001))
    bus.step(100)
    with Client(server.ports["udp"]) as client:
        client.send(cruise(speed_rpm=100))
        client.step(100)
        assert client.ask(m.KinematicsRequest(), m.KinematicsData).position_m == pytest.approx(4)
    done = server.stop()
    assert " 1 dropped" in done.stderr
    assert governor.summary("session.toml")["digest"] in done.stdout
