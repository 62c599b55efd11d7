"""`simrun report` on sweeps."""
import random
import shlex

import h5py
import pytest

pytestmark = pytest.mark.release_only  # the work is Python's, whatever the build

RPM = '"event[0].steps[0].speed_rpm"'
DRIVE = """duration_s = 1
[[event]]
send = "MotorSequence"
steps = [{ speed_rpm = 100, duration_s = 1 }]
"""
CHECK = '[[expect]]\nsummary = "distance_m"\nmax = 2.5\n'


def test_failing_and_worst_cases(simrun, report):
    simrun.write("s.toml", f'{DRIVE}{CHECK}[sweep.vary]\n{RPM} = [100, 400, 300]\n'
                 '"battery.min_voltage_v" = [10, 13]\n')
    simrun("sweep", "s.toml", "-o", "it's $1.h5", status=1)
    page = report("it's $1.h5")
    assert "1 of 6 cases passed. 3 did not finish." in page.text
    assert "0 ✗ fail distance_m <= 2.5 2 -1.5" in page.inside["tr"]
    commands = [shlex.split(code) for code in page.inside["code"] if code.startswith("simrun")]
    unfinished, failing, worst = [1, 3, 5], [2, 4], [2, 4, 0]
    assert commands == [["simrun", "replay", "it's $1.h5", "--case", str(case)]
                        for case in unfinished + failing + worst]
    assert "by itself" in simrun.refusal("report", "it's $1.h5", "it's $1.h5")


def test_names_and_a_check_that_never_happens(simrun, report):
    simrun.write("s.toml", 'duration_s = 1\n[[event]]\nsend = "AutoDriveCommand"\n'
                 'route = [{ target_pos = [9, 0] }]\n[[expect]]\nsummary = "route_time_s"\n'
                 'max = 5\n[sweep.vary]\n"event[0].mode" = ["Eco", "Performance"]\n')
    simrun("sweep", "s.toml", "-o", "s.h5", status=1)
    page = report("s.h5")
    assert {"Eco", "Performance"} <= set(page.inside["text"])
    assert "never happened" in page.text and "Heat maps" not in page.inside["h2"]


def test_values_off_any_grid(simrun, report):
    simrun.write("s.toml", f'{DRIVE}[sweep.vary]\n"vehicle.x_m" = {list(range(20))}\n'
                 f'{RPM} = {list(range(20))}\n')
    simrun("sweep", "s.toml", "-o", "s.h5")
    draw = random.Random(1)
    with h5py.File(simrun.folder / "s.h5", "r+") as file:
        for column in file["parameters"].values():
            column[:] = [value + draw.random() for value in column[:]]
    page = report("s.h5")
    assert "are binned" in page.text and "Heat maps" in page.inside["h2"]
    assert "Distance (m): 0.19, the highest" in page.text


def test_one_case(simrun, report):
    simrun("sweep", simrun.write("s.toml", f"{DRIVE}[sweep.vary]\n{RPM} = [5]"), "-o", "s.h5")
    assert "nothing to plot" in report("s.h5").text
