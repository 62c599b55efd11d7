"""simrun replay."""
import signal
import time

import pytest

from logs import edited, run
from samples import CYCLE, GRID, PROFILE, ROUTE, SEQUENCE, SWEEPS, write_sweep

OVERFLOW = ("vehicle.mps_per_rpm=1e306", "event[0].steps[0].duration_s=3")


@pytest.mark.parametrize("scenario, changes", [
    (ROUTE, []), (PROFILE, []), (ROUTE, ["duration_s=700"]),
    ('extends = "base.toml"\n', ["log.every_s=0.07", "log.compress=true", 'log.messages=["Log"]']),
], ids=["route", "profile", "long", "thinned"])
def test_same_bytes_from_the_log_alone(simrun, scenario, changes):
    simrun.write("cycle.csv", CYCLE)
    simrun.write("base.toml", SEQUENCE)
    run(simrun, "a.h5", scenario, *changes)
    for name in "s.toml", "base.toml":
        (simrun.folder / name).unlink()
    simrun.write("cycle.csv", "not the same file")
    out = simrun("replay", "a.h5", env={"TMPDIR": str(simrun.folder)}).stdout
    assert simrun.open("a.h5").attrs["digest"] in out and simrun.files() == ["a.h5", "cycle.csv"]
    simrun("replay", "a.h5", "-o", "b.h5")
    assert simrun.read("a.h5") == simrun.read("b.h5")


@pytest.mark.parametrize("every_s, tick", [(0.01, 7), (0.1, 70)])
def test_altered_rows(simrun, every_s, tick):
    with edited(simrun, run(simrun, "a.h5", SEQUENCE, f"log.every_s={every_s}"), "b.h5") as log:
        log["signals/x_m"][7] = 9
    out = simrun("replay", "b.h5", status=1).stdout
    assert "no longer match the digest" in out and f"tick {tick} " in out and "x_m: 9 " in out


def test_altered_summary(simrun):
    with edited(simrun, run(simrun, "a.h5", SEQUENCE), "b.h5") as log:
        log["summary"].attrs["energy_j"] = 1.0
    assert "summary energy_j: 1 against" in simrun("replay", "b.h5", status=1).stdout


def test_mismatch_says_where_and_names_the_version(simrun):
    with edited(simrun, run(simrun, "a.h5", SEQUENCE), "b.h5") as log:
        text = log["scenario"].asstr()[()]
        log["scenario"][()] = text.replace("resistance_ohm = 0.5", "resistance_ohm = 0.2")
        log.attrs["simrun_version"] = "0.9.0"
    out = simrun("replay", "b.h5", status=1).stdout
    assert "first difference at tick 1 " in out and "voltage_v" in out and "simrun 0.9.0" in out


def test_failed_run(simrun):
    run(simrun, "a.h5", SEQUENCE, *OVERFLOW, status=1)
    assert "180 ticks (failed)" in simrun("replay", "a.failed.h5", "-o", "b.h5").stdout
    assert simrun.read("a.failed.h5") == simrun.read("b.failed.h5")
    for output in "a.h5", "./a.failed.h5":
        assert "could replace" in simrun.refusal("replay", "a.failed.h5", "-o", output)


@pytest.mark.parametrize("command, scenario", [
    ("run", SEQUENCE.replace("= 3", "= 1e8", 1) + "[log]\nevery_s = 100\nmessages = []\n"),
    ("sweep", SEQUENCE + GRID.replace("count = 19", "count = 10_000_000"))], ids=["run", "sweep"])
def test_interrupted(simrun, command, scenario):
    with simrun.start(command, simrun.write("s.toml", scenario), "-o", "a.h5") as process:
        while process.poll() is None and not list(simrun.folder.glob("a.h5.partial*")):
            time.sleep(0.005)
        time.sleep(0.05)
        process.send_signal(signal.SIGINT)
    assert "(interrupted)" in simrun("replay", "a.interrupted.h5", "-o", "b.h5").stdout
    assert simrun.read("a.interrupted.h5") == simrun.read("b.interrupted.h5")


@pytest.mark.parametrize("kind", SWEEPS)
def test_sweep_and_case(simrun, kind):
    scenario = write_sweep(simrun, kind)
    simrun("sweep", scenario, "-o", "a.h5")
    simrun("sweep", scenario, "--case", 77, "-o", "case.h5")
    for name in scenario, "cycle.csv":
        (simrun.folder / name).unlink()
    assert "reproduced 114 cases" in simrun("replay", "a.h5").stdout
    assert simrun.files() == ["a.h5", "case.h5"]
    simrun("replay", "a.h5", "-o", "b.h5")
    assert simrun.read("a.h5") == simrun.read("b.h5")
    assert "reproduced case 77" in simrun("replay", "a.h5", "--case", 77).stdout
    assert simrun.read(f"results/{kind}.case-77.h5") == simrun.read("case.h5")


def test_sweep_of_profiles_with_their_own_lengths(simrun):
    simrun.write("cycle.csv", CYCLE)
    simrun.write("long.csv", CYCLE + "9,1\n")
    files = '[sweep.vary]\n"profile.file" = ["cycle.csv", "long.csv"]\n'
    run(simrun, "a.h5", PROFILE + files, command="sweep")
    simrun("replay", "a.h5")
    assert simrun.log("replay", "a.h5", "--case", 1).attrs["ticks"] == 900


def test_altered_sweep(simrun):
    with edited(simrun, run(simrun, "a.h5", SEQUENCE + GRID, command="sweep"), "b.h5") as log:
        log["summary/energy_j"][5] = 1
    assert "case 5:\n  energy_j: 1 against" in simrun("replay", "b.h5", status=1).stdout
    assert "energy_j: 1 against" in simrun("replay", "b.h5", "--case", 5, status=1).stdout
    simrun("replay", "b.h5", "--case", 6)
    assert "from 0 to 56" in simrun.refusal("replay", "b.h5", "--case", 57)
    assert "needs a sweep" in simrun.refusal("replay", run(simrun, "c.h5", SEQUENCE), "--case", 0)
