"""A verdict says no more and no less than the run showed."""

import math
import xml.etree.ElementTree as xml

import pytest

# The ideal pack follows dV/dt = -I R, so at 1 A it loses its 3.6 V in 36 s.
DRAIN = """duration_s = 60
[battery]
max_voltage_v = 13.6
min_voltage_v = 10
resistance_ohm = 0.1
idle_current_a = 1
"""
NEVER_EMPTY = '[[expect]]\nsummary = "battery_empty_s"\nnever = true\n'
COLD = """extends = "simrun:delivery_robot"
duration_s = 30000
environment.ambient_temp_c = -10
log = { every_s = 1000, messages = [] }
[[event]]
send = "MotorSequence"
steps = [{ speed_rpm = 1650, duration_s = 30000 }]
[[expect]]
summary = "final_soc_percent"
min = 5
"""


def test_never_fails_once_the_thing_happens(simrun):
    simrun.write("s.toml", DRAIN + NEVER_EMPTY)
    assert "FAIL  battery_empty_s never happens  (36" in simrun("s.toml", status=1).stdout
    with simrun.log("s.toml", "--set", "duration_s=30") as log:
        (row,) = log["checks"][:]
        assert row["passed"] and math.isnan(row["value"])
    simrun("replay", "out.h5")


def test_the_earliest_case_is_the_worst_for_never(simrun):
    currents = '[sweep.vary]\n"battery.idle_current_a" = [0.5, 1, 2]\n'
    simrun.write("s.toml", DRAIN + NEVER_EMPTY + currents)
    assert "2 failed; worst is case 2" in simrun("sweep", "s.toml", "-o", "out.h5", status=1).stdout
    with simrun.open("out.h5") as sweep:
        assert list(sweep["passed"]) == [True, False, False]
        assert list(sweep["checks/0/margin"]) == pytest.approx([math.inf, -24, -42], abs=0.011)
    simrun("replay", "out.h5")
    simrun("replay", "out.h5", "--case", 0)
    simrun("report", "out.h5")
    assert "worst" not in simrun("sweep", "s.toml", "--set", "duration_s=10").stdout


def test_never_fails_in_the_last_tick_too(simrun):
    simrun.write("s.toml", DRAIN + NEVER_EMPTY + '[sweep.vary]\n"vehicle.x_m" = [0]\n')
    empty_s = simrun.summary("s.toml", status=1)["battery_empty_s"]
    with simrun.log("sweep", "s.toml", "--set", f"duration_s={empty_s}", status=1) as sweep:
        assert sweep["checks/0/margin"][0] < 0


def test_never_in_baselines_and_junit(simrun):
    simrun.write("late.toml", DRAIN + NEVER_EMPTY)
    simrun.write("early.toml", 'extends = "late.toml"\nduration_s = 30\n')
    simrun("test", ".", "--update", status=1)
    simrun("test", ".", "--junit", "out.xml", status=1)
    (failure,) = xml.fromstring(simrun.read("out.xml")).iter("failure")
    assert "battery_empty_s never happens" in failure.text


@pytest.mark.parametrize("keys, complaint", [
    ('summary = "distance_m"\nnever = true', "needs the time of something"),
    ('summary = "duration_s"\nnever = true', "needs the time of something"),
    ('signal = "x_m"\nnever = true', "needs a summary key"),
    ('summary = "battery_empty_s"\nnever = true\nmin = 1', "cannot go with"),
    ('summary = "battery_empty_s"\nnever = false', "needs min, max or equals")])
def test_a_never_that_means_nothing_is_refused(simrun, keys, complaint):
    assert complaint in simrun.refusal(simrun.write("s.toml", f"{DRAIN}[[expect]]\n{keys}\n"))


@pytest.mark.release_only
def test_every_verdict_says_that_the_pack_ran_out(simrun):
    simrun.write("s.toml", COLD + '[sweep.vary]\n"duration_s" = [10, 30000]\n')
    assert "note  the pack ran out at" in simrun("s.toml", "-o", "run.h5").stdout
    assert "the pack ran out in 1 of 2 cases" in simrun("sweep", "s.toml").stdout
    assert "the pack ran out at" in simrun("test", "s.toml", "--update").stdout
    simrun("report", "run.h5", "-o", "run.html")
    assert b"The pack ran out at" in simrun.read("run.html")
    assert "ran out" not in simrun("s.toml", "--no-log", "--set", "duration_s=10").stdout


def test_a_sweep_without_checks_passes_nothing(simrun):
    simrun.write("s.toml", DRAIN + '[sweep.vary]\n"vehicle.x_m" = [0, 1]\n')
    assert "passed" not in simrun("sweep", "s.toml", "--shard", "0/2").stdout
    printed = simrun("sweep", "s.toml").stdout
    assert "2 of 2 cases ran to their end" in printed and "passed" not in printed


def test_a_run_and_a_sweep_keep_each_others_result(simrun):
    simrun.write("s.toml", DRAIN + '[sweep.vary]\n"vehicle.x_m" = [0, 1]\n')
    simrun("s.toml")
    run = simrun.read("results/s.h5")
    assert "results/s.last-run.h5" in simrun("sweep", "s.toml").stderr
    sweep = simrun.read("results/s.h5")
    simrun("s.toml")
    simrun("s.toml")
    assert run != sweep
    assert {name: simrun.read(name) for name in simrun.files() if name != "s.toml"} == {
        "results/s.h5": run, "results/s.last-run.h5": run, "results/s.last-sweep.h5": sweep}


@pytest.mark.parametrize("table, hint", [("zebra", "choose from"), ("heater", "choose from"),
                                         ("batery", "did you mean 'battery'"),
                                         ("lgo", "did you mean 'log'")])
def test_only_near_names_are_suggested(simrun, table, hint):
    assert hint in simrun.refusal(simrun.write("s.toml", f"duration_s = 1\n[{table}]\nx = 1\n"))
