"""How `simrun serve` starts, keeps time and ends. No test here fails on a slow machine."""
import signal
import socket
import time

import pytest

from bus_wire import (EXECUTING, HANG_S, KINEMATICS, LOG, READY, STATE, Bus, connect, request,
                      sequence, step_request, text)


def wait_for(condition):
    deadline = time.monotonic() + HANG_S
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.001)


def is_ready(bus):
    """One try: a full queue, on either side, loses datagrams."""
    bus.socket.settimeout(0.05)
    try:
        return bus.ask(STATE) == (READY,)
    except (TimeoutError, ConnectionRefusedError):
        return False


def can_bind(host, port):
    try:
        with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET,
                           socket.SOCK_DGRAM) as trial:
            trial.bind((host, port))
    except OSError:
        return False
    return True


def test_a_lockstep_clock_moves_only_on_request(serve):
    bus = connect(serve("--lockstep"))
    time.sleep(0.03)
    assert [bus.step(ticks) for ticks in (0, 1, 0, 999)] == [0, 1, 1, 1000]


@pytest.mark.parametrize("options, hz", [((), 100), (("--speed", 5), 500), (("--speed", 0.2), 20)])
def test_a_paced_clock_is_never_ahead_and_makes_up_for_a_stall(serve, options, hz):
    launched = time.monotonic()
    server = serve(*options)
    bus = connect(server)
    first = bus.step(0)
    running = time.monotonic()
    server.process.send_signal(signal.SIGSTOP)
    time.sleep(0.2)
    server.process.send_signal(signal.SIGCONT)
    due = first + int((time.monotonic() - running) * hz)
    ticks = [bus.step(0) for _ in range(2 + due // 256)]  # it answers while it catches up
    assert due <= ticks[-1] <= (time.monotonic() - launched) * hz


def test_a_paced_clock_answers_between_ticks_and_takes_no_step_requests(serve):
    server = serve("--speed", 0.001)  # a tick in 10 s
    bus = connect(server)
    bus.send(step_request(500))
    bus.send(sequence(1, (100, 10_000_000)))
    assert bus.ask(STATE) == (EXECUTING,)
    assert bus.step(0) < 500
    assert "1 dropped" in server.stop().stderr


def test_the_fastest_clock_still_answers_and_ends(serve):
    bus = connect(serve("--speed", 10_000))
    wait_for(lambda: is_ready(bus))


@pytest.mark.xdist_group("port 9000")
def test_bare_serve_is_on_9000_and_can_be_restarted_at_once(serve, simrun):
    if not can_bind("127.0.0.1", 9000):
        pytest.skip("port 9000 is in use")
    for cmd_id, duration_us in enumerate([10_000, 20_000, 50_000], 1):
        server = serve(free_ports=False)
        assert (server.hosts, server.ports) == ({"udp": "127.0.0.1"}, {"udp": 9000})
        bus = Bus(9000)
        bus.send(b"")
        assert bus.ask(STATE) == (READY,)
        bus.send(sequence(cmd_id, (1000, duration_us)))
        wait_for(lambda: bus.ask(STATE) == (READY,))
        reply = bus.ask(KINEMATICS)
        assert (reply[0], reply[2], reply[3]) == pytest.approx((cmd_id, duration_us / 1e5, 0))
        server.stop()
    assert simrun.files() == []


def test_a_client_can_poll_from_the_launch_on(serve, simrun):
    earlier = serve()
    bus = connect(earlier)
    earlier.stop()
    with simrun.start("serve", "--port", earlier.ports["udp"]) as process:
        try:
            wait_for(lambda: is_ready(bus))
        finally:
            process.terminate()
        assert process.wait(HANG_S) == 0


def test_the_heartbeat_comes_by_itself(serve):
    bus = connect(serve("--speed", 10))
    bus.send(b"")
    wait_for(lambda: text(bus.until(LOG)[0]).startswith("Hello World #"))


def test_a_flood_from_a_client_that_then_vanishes_does_no_harm(serve):
    server = serve()
    flood = connect(server)
    for _ in range(20_000):
        flood.send(request(STATE))
    flood.socket.close()
    bus = connect(server)
    wait_for(lambda: is_ready(bus))


@pytest.mark.parametrize("by", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_ends_a_lockstep_session_well(serve, by):
    server = serve("--lockstep")
    connect(server).step(12)
    assert "live: 12 ticks" in server.stop(by=by).stdout


def test_a_duration_ends_it(serve):
    assert "live: 29 ticks" in serve("--duration", 0.29, "--speed", 100).wait().stdout


def test_a_lockstep_request_past_the_duration_is_answered(serve):
    server = serve("--duration", 1, "--lockstep")
    assert connect(server).step(500) == 100
    server.wait()


def test_a_port_in_use_is_a_clear_error_that_spares_an_old_recording(serve, simrun):
    port = serve().ports["udp"]
    simrun.write("old.toml", "# kept")
    done = simrun("serve", "--port", port, "--record", "old.toml", status=3)
    assert f"127.0.0.1:{port}: Address already in use; see --port" in done.stderr
    assert (done.stdout, simrun.files(), simrun.read("old.toml")) == ("", ["old.toml"], b"# kept")


@pytest.mark.parametrize("host", ["127.0.0.2", "::1"])
def test_another_address_can_be_bound(serve, host):
    if not can_bind(host, 0):
        pytest.skip(f"this machine has no {host}")
    server = serve("--bind", host)
    assert server.hosts["udp"].strip("[]") == host
    assert connect(server).ask(STATE) == (READY,)


@pytest.mark.parametrize("options, cause", [
    ("--speed 0", "--speed"), ("--speed nan", "--speed"), ("--speed 1e9", "--speed"),
    ("--speed 2 --lockstep", "--lockstep"), ("--duration 0", "--duration must be from 0.01"),
    ("--duration -1", "--duration"), ("--bind here", "'here'"), ("--set motor.mx=1", "mx"),
    ("missing.toml", "missing.toml"), ("--record a.h5", "a.h5"), ("-o a.toml", "a.toml"),
    ("--record same -o ./same", "same"), ("--rover-port 65536", "--rover-port")])
def test_bad_options_are_refused_by_name(simrun, options, cause):
    assert cause in simrun.refusal("serve", "--port", 0, *options.split())
