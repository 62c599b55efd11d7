"""Whatever goes wrong, the earlier result stays and nothing passes for finished."""
import fcntl
import json
import os
import resource
import shutil
import signal
import stat
import time
from contextlib import contextmanager

import numpy as np
import pytest

from samples import SEQUENCE, settings, write_sweep

EARLIER = b"an earlier result"
ENDLESS = """duration_s = 1e8
[log]
every_s = 100
messages = []
[sweep.vary]
"vehicle.x_m" = { from = 0, to = 1, count = 1000 }
"""

both_commands = pytest.mark.parametrize("command", ["run", "sweep"])


@pytest.fixture
def earlier(simrun):
    """An out.h5 that the test must leave as it is."""
    simrun.write("out.h5", EARLIER)
    yield
    assert simrun.read("out.h5") == EARLIER


@contextmanager
def under_way(simrun, command, **options):
    file = simrun.write("s.toml", ENDLESS)
    with simrun.start(command, file, "-o", "out.h5", **options) as process:
        try:
            while not any(".partial" in name for name in simrun.files()):
                assert process.poll() is None, process.stderr.read()
                time.sleep(0.005)
            yield process
        finally:
            process.kill()


@both_commands
@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP], ids=str)
def test_signal_leaves_a_readable_log(simrun, earlier, command, sent):
    with under_way(simrun, command, preexec_fn=lambda: signal.signal(sent, signal.SIG_DFL)) as run:
        run.send_signal(sent)
        assert run.wait(60) == 3 and "out.interrupted.h5" in run.stderr.read()
    assert simrun.files() == ["out.h5", "out.interrupted.h5", "s.toml"]
    log = simrun.open("out.interrupted.h5")
    assert log.attrs["status"] == "interrupted"
    if command == "run":
        assert log["signals/time_s"][-1] == log.attrs["ticks"] / 100
        assert len({len(column) for column in log["signals"].values()}) == 1
    else:
        assert len(log["passed"]) == log.attrs["cases"] < 1000


def test_a_warning_that_nobody_reads_does_not_lose_the_log(simrun):
    reading, writing = os.pipe()
    os.close(reading)
    file = simrun.write("s.toml", "duration_s = 60")  # The default pack warns that it is empty.
    assert "warning" in simrun(file, "--no-log").stderr
    simrun(file, "-o", "out.h5", stderr=writing)
    os.close(writing)
    with simrun.open("out.h5") as log:
        assert log.attrs["status"] == "complete"


def test_nohup_is_respected(simrun):
    with under_way(simrun, "run",
                   preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)) as run:
        run.send_signal(signal.SIGHUP)
        time.sleep(0.2)
        assert run.poll() is None


@both_commands
def test_kill_leaves_only_a_partial_file_which_the_next_run_removes(simrun, ramp, command):
    simrun.write("out.h5", EARLIER)
    with under_way(simrun, command):
        pass
    assert simrun.read("out.h5") == EARLIER
    assert [name for name in simrun.files() if name.endswith(".h5")] == ["out.h5"]
    simrun(ramp, "-o", "out.h5")
    assert simrun.files() == ["out.h5", "s.toml"]


def test_two_runs_may_share_an_output(simrun, ramp):
    with under_way(simrun, "run") as first:
        simrun(ramp, "-o", "out.h5")
        first.terminate()
        assert first.wait(60) == 3
    assert simrun.open("out.h5").attrs["ticks"] == 600
    assert simrun.open("out.interrupted.h5").attrs["status"] == "interrupted"


@both_commands
@pytest.mark.parametrize("share", [0, 0.02, 0.3, 0.7, 0.9999])
def test_full_disk(simrun, earlier, command, share):
    file = write_sweep(simrun, "route")
    simrun(command, file, "-o", "whole.h5")
    room = int(share * len(simrun.read("whole.h5")))
    before = simrun.files()
    done = simrun(command, file, "-o", "out.h5", status=3,
                  preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    assert "cannot write out.h5" in done.stderr and "File too large" in done.stderr
    assert done.stdout == "" and simrun.files() == before


def test_full_standard_output(simrun, ramp):
    with open("/dev/full", "w") as full:
        assert "standard output" in simrun(ramp, "--json", stdout=full, status=3).stderr


def test_reader_that_holds_a_lock_keeps_its_file(simrun, ramp):
    with open(simrun.folder / simrun.write("out.h5", EARLIER), "rb") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        assert simrun.log(ramp).attrs["status"] == "complete"
        assert held.read() == EARLIER


@pytest.mark.release_only
def test_file_system_without_locks(simrun, ramp):
    if not shutil.which("strace"):
        pytest.skip("strace is absent")
    lockless = simrun.launched_as("strace", "-f", "-e", "trace=flock",
                                  "-e", "inject=flock:error=ENOLCK", *simrun.command)
    assert lockless.log(ramp, env={"HDF5_USE_FILE_LOCKING": "TRUE"}).attrs["status"] == "complete"


def test_non_finite_state_stops_the_run(simrun, earlier):
    # Each step adds 1e306 m, and the largest double is 1.797e308.
    changes = settings("vehicle.mps_per_rpm=1e306", "event[0].steps[0].duration_s=3")
    done = simrun(simrun.write("s.toml", SEQUENCE), *changes, "-o", "out.h5", status=1)
    assert "x_m became infinite at tick 180" in done.stderr and done.stdout == ""
    log = simrun.open("out.failed.h5")
    assert (log.attrs["status"], log.attrs["ticks"]) == ("failed", 180)
    assert np.isfinite(log["signals/x_m"]).tolist() == [True] * 180 + [False]


def test_non_finite_case_spares_the_others(simrun):
    grid = '[sweep.vary]\n"battery.current_exponent" = [1.6, 400, 1.6]'
    log = simrun.log("sweep", simrun.write("s.toml", SEQUENCE + grid), status=1)
    assert log["passed"][:].tolist() == [True, False, True]
    [(case, reason)] = log["failures"]
    assert case == 1 and b"at tick 1 " in reason
    assert log["summary/energy_j"][2] == simrun.summary("s.toml")["energy_j"]


@pytest.mark.parametrize("output", ["folder", "new/", "pipe", "link"])
def test_output_that_is_no_file_is_refused(simrun, ramp, output):
    (simrun.folder / "folder").mkdir()
    os.mkfifo(simrun.folder / "pipe")  # stands for devices too, at no risk to the machine
    (simrun.folder / "link").symlink_to("pipe")
    assert "name a file" in simrun.refusal(ramp, "-o", output)
    assert stat.S_ISFIFO((simrun.folder / "link").stat().st_mode)


@pytest.mark.parametrize("exists", [True, False])
def test_output_goes_through_a_symlink(simrun, ramp, exists):
    simrun.write("store/real.h5" if exists else "store/other", EARLIER)
    (simrun.folder / "out.h5").symlink_to("store/real.h5")
    simrun(ramp, "-o", "out.h5")
    assert (simrun.folder / "out.h5").is_symlink()
    assert simrun.open("store/real.h5").attrs["status"] == "complete"


def test_loop_of_symlinks_is_refused(simrun, ramp):
    (simrun.folder / "out.h5").symlink_to("out.h5")
    assert "out.h5" in simrun.refusal(ramp, "-o", "out.h5")


@pytest.mark.parametrize("output", ["drive.scenario", "cycle.txt"])
@both_commands
def test_output_never_replaces_an_input(simrun, command, output):
    simrun.write("cycle.txt", "time_s,speed_mps\n0,0\n1,1\n")
    simrun.write("drive.scenario", 'profile.file = "cycle.txt"\nsweep.vary."vehicle.x_m" = [1]')
    before = simrun.read(output)
    assert "input" in simrun.refusal(command, "drive.scenario", "-o", f"./{output}")
    assert simrun.read(output) == before


@pytest.mark.parametrize("name", ["../up", "a/b", "..", "-rf", "a\\b", "$(x) `y` {} %s", "ü" * 300,
                                  'a"\nb', "\x1b[2J"], ids=lambda name: ascii(name[:8]))
def test_any_name_stays_text_and_stays_in_results(simrun, name):
    done = simrun(simrun.write("s.toml", f"name = {json.dumps(name)}\nduration_s = 1"))
    [written, _] = simrun.files()
    assert os.path.dirname(written) == "results" and os.path.basename(written)[0] not in ".-"
    assert simrun.open(written).attrs["name"] == name and "\x1b" not in done.stdout
