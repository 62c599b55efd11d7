"""simrun diff. At 100 rpm the default vehicle makes 1 m/s, so 0.01 m a tick."""
import random

import numpy as np
import pytest

from logs import edited, run
from samples import CYCLE, GRID, PROFILE, SEQUENCE

REQUEST = '[[event]]\nat_s = 1.5\nsend = "ThermalRequest"\n'
SILENT = "log.messages=[]"


def diff(simrun, *options, status=1):
    return simrun("diff", "a.h5", "b.h5", *options, status=status).stdout


@pytest.fixture
def a(simrun):
    return run(simrun, "a.h5", SEQUENCE)


def test_name_and_compression_do_not_make_runs_differ(simrun, a):
    run(simrun, "b.h5", SEQUENCE, "name=other", "log.compress=true")
    out = diff(simrun, status=0)
    assert 'name: "s" against "other"' in out and simrun.open(a).attrs["digest"] in out


def test_names_the_field_the_signals_and_the_key(simrun, a):
    run(simrun, "b.h5", SEQUENCE, "event[0].steps[1].speed_rpm=-80")
    out = diff(simrun)
    assert out.startswith("scenario keys that differ:\n"
                          "  event[0].steps[1].speed_rpm: -60 against -80\n"
                          "largest effects, from a.h5 to b.h5:\n")
    assert ("\nfirst difference at tick 0 (0 s):\n"
            "  MotorSequence.steps[1].speed_rpm: -60 against -80\n") in out
    assert "tick 101 (1.01 s)  motor_rpm: -60 against -80" in out
    assert "x_m 0.1 at tick 1" in " ".join(out.split())  # 0.2 m/s for 0.5 s
    assert "(-0.1 m, " in out.partition("first difference")[0]


def test_message_that_one_side_has(simrun, a):
    run(simrun, "b.h5", SEQUENCE + REQUEST)
    for files in ("a.h5", "b.h5"), ("b.h5", "a.h5"):
        out = simrun("diff", *files, status=1).stdout
        assert "at tick 150 (1.5 s):\n  ThermalRequest: sent only in b.h5\n" in out
        assert ".seq" not in out


def test_lengths(simrun, a):
    run(simrun, "b.h5", SEQUENCE, "duration_s=4")
    assert ("\nfirst difference at tick 301 (3.01 s):\n"
            "  length: 300 against 400 ticks\n") in diff(simrun)


def test_finds_any_one_changed_value_across_chunks(simrun):
    run(simrun, "a.h5", SEQUENCE, "duration_s=400", SILENT)
    dice = random.Random(1)
    for row in [0, 16_383, 16_384, 40_000, *dice.sample(range(40_000), 3)]:
        name = dice.choice(["x_m", "voltage_v", "energy_j"])
        with edited(simrun, "a.h5", "b.h5") as log:
            log["signals"][name][row] = np.nextafter(log["signals"][name][row], np.inf)
        out = diff(simrun)
        assert out.startswith("no scenario key or input file differs\n")
        assert f"first difference at tick {row} " in out and f"):\n  {name}: " in out


@pytest.mark.parametrize("value, options, status", [
    (101, ["--abs", 1], 0), (101, ["--abs", 0.99], 1),
    (200, ["--rel", 0.5], 0), (200, ["--rel", 0.49], 1), (200, ["--rel", 0.25, "--abs", 50], 0),
    (np.nan, ["--abs", 1e300], 1), (np.inf, ["--rel", 2], 1)])
def test_tolerances(simrun, a, value, options, status):
    with edited(simrun, a, "b.h5") as log:
        log["signals/motor_rpm"][50] = value
    assert "motor_rpm" in diff(simrun, *options, status=status)
    simrun("diff", "b.h5", "b.h5")


@pytest.mark.parametrize("value", ["-1", "nan", "inf"])
def test_bad_tolerances(simrun, a, value):
    assert "--abs" in simrun.refusal("diff", a, a, f"--abs={value}")


def test_thinned_and_selected_logs(simrun):
    run(simrun, "a.h5", SEQUENCE, "log.every_s=0.2")
    run(simrun, "b.h5", SEQUENCE, "log.every_s=0.3", 'log.signals=["x_m"]', SILENT)
    out = diff(simrun, status=0)
    assert "at 6 common ticks of 301" in out and "only one log keeps these signals" in out
    run(simrun, "b.h5", SEQUENCE, "log.every_s=0.3", "event[0].steps[1].speed_rpm=-80", SILENT)
    assert "first difference at tick 120 " in diff(simrun)


def test_difference_that_was_not_logged(simrun):
    run(simrun, "a.h5", SEQUENCE, SILENT)
    run(simrun, "b.h5", SEQUENCE + REQUEST, SILENT)
    assert "agree in all that both hold, but the digests differ" in diff(simrun)
    assert "digests differ" in diff(simrun, "--abs", 1e-9, status=0)


def test_input_files(simrun):
    for name, cycle in ("a.h5", CYCLE), ("b.h5", CYCLE.replace("5,4", "5,3")):
        simrun.write("cycle.csv", cycle)
        run(simrun, name, PROFILE)
    assert diff(simrun).startswith("input files that differ:\n  cycle.csv: from line 4\n")


def test_sweeps(simrun, a):
    run(simrun, "b.h5", SEQUENCE + GRID, command="sweep")
    assert "b.h5 holds a sweep and a.h5 a run" in simrun.refusal("diff", a, "b.h5")
    run(simrun, a, SEQUENCE + GRID, command="sweep")
    diff(simrun, status=0)
    run(simrun, "b.h5", SEQUENCE + GRID.replace("1.4", "1.5"), command="sweep")
    assert "at case 19:\n  battery.current_exponent: 1.4 against 1.5\n" in diff(simrun)
    run(simrun, "b.h5", SEQUENCE + GRID.replace(", 1.6", ""), command="sweep")
    assert "at case 38:\n  length: 57 against 38 cases\n" in diff(simrun)
