"""What `simrun sweep` prints at its end, against NumPy on the file that it wrote."""
import re
import shlex

import numpy as np
import pytest

STUDY = """duration_s = 1
[[event]]
send = "AutoDriveCommand"
route = [{ target_pos = [9, 0] }]
[[expect]]
summary = "route_time_s"
max = 0.9
[[expect]]
summary = "max_motor_temp_c"
max = 30
[sweep]
samples = 300
[sweep.vary]
"event[0].mode" = ["Eco", "Performance"]
"autopilot.cruise_rpm" = { uniform = [900, 1300] }
"thermal.motor_heating_per_rpm" = { normal = [0.005, 0.004] }
"""


def test_summary_agrees_with_the_file(simrun):
    simrun.write("it's.toml", STUDY)
    out = simrun("sweep", "it's.toml", "-o", "s.h5", status=1).stdout
    with simrun.open("s.h5") as file:
        passed, unrun = file["passed"][:].sum(), file["failures"]["index"]
        ran = np.setdiff1d(np.arange(600), unrun)
        times = file["summary/route_time_s"][:][ran]
        margins = [np.nan_to_num(file[f"checks/{at}/margin"][:][ran], nan=-np.inf) for at in (0, 1)]

    ends = re.search(rf"{passed} of 600 cases passed: .* (\S+) to (\S+) %, from 300 samples", out)
    share, weight = passed / 600, 1.959964 ** 2 / 300
    roots = np.sort(np.roots([1 + weight, -2 * share - weight, share ** 2]))
    assert np.array(ends.groups(), float) == pytest.approx(100 * roots, abs=0.051)

    row = re.search(rf"  route_time_s (.*)\({np.isnan(times).sum()} had none\)", out)[1]
    assert np.array(row.split(), float) == pytest.approx(
        np.nanpercentile(times, [0, 5, 50, 95, 100]), rel=1e-5)
    assert "  duration_s" not in out

    for text, margin in zip(["route_time_s <= 0.9", "max_motor_temp_c <= 30"], margins):
        assert f"{text}: {(margin < 0).sum()} failed; worst is case {ran[margin.argmin()]} (" in out
    assert "event[0].mode = Eco" in out
    assert f"{len(unrun)} cases could not be run" in out and f"case {unrun[0]}: thermal." in out

    command = shlex.split(re.search(
        "to run the worst case for route_time_s <= 0.9, which fails most often: (.*)", out)[1])
    assert command[-2:] == ["--case", str(ran[margins[0].argmin()])]
    assert "never happened" in simrun(*command[1:], status=1).stdout


NEVER_EMPTY = 'duration_s = 1\n[[expect]]\nsummary = "battery_empty_s"\nnever = true\n'


def test_a_grid_is_not_called_a_sample(simrun):
    simrun.write("s.toml", NEVER_EMPTY + '[sweep.vary]\n"vehicle.x_m" = [1, 2]\n')
    out = simrun("sweep", "s.toml").stdout
    assert "they are a grid" in out and "worst" not in out


def test_a_table_is_not_called_a_grid(simrun):
    simrun.write("cases.csv", "vehicle.x_m\n1\n2\n")
    simrun.write("s.toml", NEVER_EMPTY + '[sweep]\nfile = "cases.csv"\n')
    assert "they are from a table" in simrun("sweep", "s.toml").stdout


def test_an_invalid_case_is_not_offered_to_be_run(simrun):
    simrun.write("s.toml", 'duration_s = 1\n[[expect]]\nsignal = "motor_temp_c"\nmax = 99\n'
                 '[sweep]\nsamples = 20\nvary = { "battery.resistance_ohm" = { normal = [0, 1] } }')
    out = simrun("sweep", "s.toml", status=1).stdout
    simrun(*shlex.split(re.search("worst case for motor_temp_c <= 99: (.*)", out)[1])[1:])
