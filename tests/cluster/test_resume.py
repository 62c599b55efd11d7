"""A sweep that is stopped goes on from what it saved."""

import random
import shlex
import signal
import time

import numpy as np
import pytest

from studies import merge, parts, saved, study, whole

HANG_S = 60


def work_until_saved(simrun, process):
    """Lets it work only in snatches: on any machine, its first save comes long before its end."""
    before = parts(simrun)
    deadline = time.monotonic() + HANG_S
    while parts(simrun) == before:
        assert process.poll() is None and time.monotonic() < deadline
        process.send_signal(signal.SIGSTOP)
        time.sleep(0.2)
        process.send_signal(signal.SIGCONT)
        time.sleep(0.004)


@pytest.fixture
def sweep(simrun):
    simrun.write("s.toml", study(60_000, duration_s=600))
    return "sweep", "s.toml", "-o", "out.h5", "--jobs", 2


@pytest.mark.release_only
def test_a_sweep_killed_at_seeded_moments_gives_the_same_bytes(simrun, sweep):
    dice = random.Random(4)
    for round_ in range(6):
        with simrun.start(*sweep) as process:
            try:
                if round_ % 2 == 0:
                    work_until_saved(simrun, process)
                time.sleep(dice.uniform(0, 0.02))
            finally:
                process.kill()
        assert process.returncode == -signal.SIGKILL and not (simrun.folder / "out.h5").exists()
    assert 0 < saved(merge(simrun)) < 60_000
    assert simrun.files() == ["out.h5", "s.toml"]
    assert simrun.read("out.h5") == whole(simrun)


@pytest.mark.release_only
@pytest.mark.parametrize("share", [[], ["--shard", "0/2"]], ids=["whole", "shard"])
def test_an_interrupted_sweep_says_how_to_resume(simrun, sweep, share):
    with simrun.start(*sweep, *share) as process:
        try:
            work_until_saved(simrun, process)
        finally:
            process.terminate()
        errors = process.communicate()[1]
    assert process.returncode == 3 and not (simrun.folder / "out.h5").exists()
    resume = shlex.split(errors.split("to resume: simrun ")[1])
    if not share:
        (simrun.folder / "start.h5").write_bytes(simrun.read("out.interrupted.h5"))
    assert saved(simrun(*resume, status=0 if share else 1)) > 0
    if share:
        assert saved(merge(simrun)) == 30_000
    assert simrun.read("out.h5") == whole(simrun)
    if not share:
        assert "out.interrupted.h5" not in simrun.files()
        with simrun.open("start.h5") as start, simrun.open("out.h5") as full:
            assert start.attrs["status"] in ("interrupted", b"interrupted")
            first = full["summary/energy_j"][:start.attrs["cases"]]
            np.testing.assert_array_equal(start["summary/energy_j"][:], first)


@pytest.mark.release_only
@pytest.mark.parametrize("warning", [signal.SIGUSR1, signal.SIGUSR2])
def test_a_batch_systems_warning_saves_the_work(simrun, sweep, warning):
    with simrun.start(*sweep) as process:
        try:
            work_until_saved(simrun, process)
        finally:
            process.send_signal(warning)
        assert "to resume" in process.communicate()[1]
    assert process.returncode == 3 and parts(simrun)
