"""A recording, run in batch, is the live session."""
import random
import re
import signal
import subprocess
import tomllib

import pytest

from bus_wire import (KINEMATICS, POWER, STATE, THERMAL, connect, region, request, route, sequence,
                      text)

SAVING = ("--record", "session.toml", "-o", "live.h5")
START = """
[[event]]
send = "MotorSequence"
steps = [{ speed_rpm = 100, duration_s = 3 }]

[[event]]
send = "KinematicsRequest"
every_s = 0.1
until_s = 50

[[event]]
at_s = 0.3
send = "Steering"
yaw_rate_rad_s = 0.2

[[event]]
at_s = 40
send = "PowerRequest"
"""


def assert_repeats(simrun, done, recording="session.toml"):
    """The server itself ends with a failure unless its log has the digest of the live run."""
    digest = re.search(r"digest (\w+)", done.stdout)[1]
    with simrun.open("live.h5") as log:
        assert (log.attrs["digest"], log.attrs["status"]) == (digest, "complete")
    assert simrun.summary(recording)["digest"] == digest
    assert digest in simrun("replay", "live.h5").stdout
    return digest


def drive(bus):
    bus.step(30)
    bus.send(sequence(5, (250, 70_000), (-40, 15_000)))
    bus.step(7)
    bus.ask(POWER)


def test_a_lockstep_recording_is_readable_and_has_the_unrecorded_digest(serve, simrun):
    plain, recorded = serve("--lockstep"), serve("--lockstep", *SAVING)
    for server in plain, recorded:
        bus = connect(server)
        bus.send(sequence(1, count=6))
        drive(bus)
    assert assert_repeats(simrun, recorded.stop()) in plain.stop().stdout
    assert tomllib.loads(simrun.read("session.toml").decode()) == {"duration_s": 0.37, "event": [
        {"at_s": 0.3, "send": "MotorSequence", "cmd_id": 5, "steps": [
            {"speed_rpm": 250, "duration_us": 70_000}, {"speed_rpm": -40, "duration_us": 15_000}]},
        {"at_s": 0.37, "send": "PowerRequest"}]}


@pytest.mark.parametrize("by", [signal.SIGTERM, signal.SIGINT])
def test_a_paced_session_repeats(serve, simrun, by):
    server = serve("--speed", 20, *SAVING)
    bus = connect(server)
    bus.send(route((2, 0, 0), (3, 1, 0)))
    while bus.ask(STATE) != (1,):
        pass
    assert_repeats(simrun, server.stop(by=by))


@pytest.mark.parametrize("has_input", [False, True])
def test_a_lockstep_session_that_ends_at_tick_0(serve, simrun, has_input):
    server = serve("--lockstep", *SAVING)
    if has_input:
        bus = connect(server)
        bus.send(sequence(1, (100, 10_000)))
        bus.ask(STATE)
    assert_repeats(simrun, server.stop())
    assert simrun.summary("session.toml")["final_x_m"] == pytest.approx(0.01 * has_input)


def test_lockstep_from_a_file_with_events_a_base_and_overrides(serve, simrun):
    simrun.write("in/base.toml", "duration_s = 0.1\n" + START)
    simrun.write("in/start.toml", 'extends = "base.toml"\n[sweep.vary]\n"motor.max_rpm" = [1, 2]')
    server = serve("in/start.toml", "--set", "motor.max_rpm=200", "--lockstep", *SAVING)
    drive(connect(server))
    assert_repeats(simrun, server.stop())
    with simrun.open("live.h5") as log:
        assert list(log["signals/motor_rpm"][[30, 31]]) == [100, 200]


def test_lockstep_with_a_profile_in_another_folder(serve, simrun):
    simrun.write("data/cycle.csv", "time_s,speed_mps\n0,0\n1,2\n5,2\n")
    simrun.write("in/start.toml", '[profile]\nfile = "../data/cycle.csv"\n')
    server = serve("in/start.toml", "--lockstep", "--record", "out/a/s.toml", "-o", "live.h5")
    bus = connect(server)
    bus.step(200)
    assert bus.ask(KINEMATICS)[3] == pytest.approx(2)
    drive(bus)
    assert_repeats(simrun, server.stop(), "out/a/s.toml")
    assert b'"../../data/cycle.csv"' in simrun.read("out/a/s.toml")


def test_lockstep_from_a_recording(serve, simrun):
    first = serve("--lockstep", "--record", "first.toml")
    drive(connect(first))
    first.stop()
    second = serve("first.toml", "--lockstep", *SAVING)
    drive(connect(second))
    assert_repeats(simrun, second.stop())
    assert simrun.read("session.toml").count(b"[[event]]") == 4


@pytest.mark.parametrize("options", [(), SAVING], ids=["plain", "saved"])
@pytest.mark.parametrize("most_m, status", [(9, 0), (0.1, 1)])
def test_lockstep_checks_count_only_if_their_time_came(serve, simrun, options, most_m, status):
    simrun.write("start.toml", START + "".join(
        f'[[expect]]\nsignal = "x_m"\n{check}\n' for check in (
            f"from_s = 0.1\nuntil_s = 30\nmax = {most_m}", "at_s = 0.37\nmin = 0",
            "at_s = 1\nmin = 99", "at_s = 20\nmin = 99", "from_s = 20\nmin = 99")))
    server = serve("start.toml", "--lockstep", *options)
    drive(connect(server))
    done = server.stop(status)
    assert (done.stdout.count("pass "), done.stdout.count("FAIL ")) == (2 - status, status)
    assert "before 3 of its checks" in done.stderr
    if "-o" in options:
        assert simrun.summary("session.toml", status=status)["digest"] in done.stdout


@pytest.mark.parametrize("limit_m, tick", [(0.495, 50), (0, 0)])
def test_a_stop_ends_a_lockstep_session(serve, simrun, limit_m, tick):
    simrun.write("start.toml", f'{START}[[stop]]\nsignal = "x_m"\nat_least = {limit_m}\n')
    server = serve("start.toml", "--lockstep", *SAVING)
    if tick:
        assert connect(server).step(1000) == tick
    assert_repeats(simrun, server.wait())
    assert simrun.summary("session.toml")["ticks"] == tick


@pytest.mark.parametrize("name, kept", [
    (b'a"\\\n[[event]]\x7f', 'a"\\\n[[event]]\x7f'), ("é".encode() * 16, "é" * 16),
    (b"caf\xe9", "caf?"), (b"cut\0here", "cut")])
def test_route_names_stay_text_in_lockstep(serve, simrun, name, kept):
    server = serve("--lockstep", *SAVING)
    bus = connect(server)
    bus.send(route((1, 0, 0), name=name))
    bus.step(3)
    assert_repeats(simrun, server.stop())
    with simrun.open("live.h5") as log:
        assert text(log["messages/AutoDriveCommand"]["route_name"][0]) == kept


def random_input(rng):
    def some(most, make):
        return [make() for _ in range(rng.randint(0, most))]

    def place():
        return rng.choice([0, -0.0, 1e-42, rng.uniform(-3, 3), rng.uniform(-3, 3)])

    return rng.choice([
        request(rng.choice([STATE, KINEMATICS, POWER, THERMAL])),
        sequence(rng.getrandbits(32),
                 *some(5, lambda: (rng.randint(-7000, 7000), rng.randrange(60_000)))),
        region(rng.randrange(4), (-5, -5, place(), 5), rng.uniform(-20, 50), rng.uniform(-9, 9),
               rng.random(), rng.uniform(0, 900)),
        route(*some(8, lambda: (place(), place(), rng.choice([0, 300]))), mode=rng.randrange(3),
              gain=rng.random(), tuned=rng.randrange(2))])


@pytest.mark.parametrize("seed", range(4))
def test_random_lockstep_sessions_repeat(serve, simrun, seed):
    rng = random.Random(seed)
    simrun.write("start.toml", START * (seed % 2))
    server = serve("start.toml", "--lockstep", *SAVING)
    bus = connect(server)
    for _ in range(200):
        bus.send(random_input(rng))
        bus.step(rng.choice([0, 0, 1, 10, 37]))
    done = server.stop()
    assert " 0 dropped" in done.stderr
    assert_repeats(simrun, done)


def test_a_lockstep_session_is_saved_though_nobody_reads_its_output_any_more(simrun):
    # As with `simrun serve 2>&1 | tee`, where Ctrl-C ends both.
    with simrun.start("serve", "--lockstep", "--port", 0, *SAVING,
                      stderr=subprocess.STDOUT) as process:
        assert "ready\n" in process.stdout
        process.stdout.close()
        process.terminate()
    assert simrun.files() == ["live.h5", "session.toml"]


def test_the_starting_file_is_not_overwritten(simrun):
    simrun.write("start.toml", START)
    assert "is an input" in simrun.refusal("serve", "start.toml", "--port", 0,
                                           "--record", "start.toml")
