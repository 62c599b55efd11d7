"""A sweep whose cases differ only in the last tenth of the run, against whole cases."""

import numpy as np

import physical_work
import work
from harness import Simrun, best_of, ratio_row, require

CASES = 2048
AT_MOST = 0.2


def sweep(folder, name, duration_s, vehicle, seeds):
    """Cases with different seeds share no state. Their sensor is off, so the results are equal."""
    rows = "".join(f"{seed},{case + 1}\n" for case, seed in enumerate(seeds))
    (folder / f"{name}.csv").write_text("gps.seed,event[1].steps[0].speed_rpm\n" + rows)
    scenario = work.settings_toml(duration_s) + vehicle + f"""
[gps]
rate_hz = 0
[[event]]
send = "MotorSequence"
steps = [{{ speed_rpm = 300, duration_s = {duration_s} }}]
[[event]]
at_s = {0.9 * duration_s}
send = "MotorSequence"
steps = [{{ speed_rpm = 0, duration_s = {0.1 * duration_s} }}]
[sweep]
file = "{name}.csv"
"""
    return Simrun(folder, scenario, "sweep", ["--jobs", "1"], output=f"{name}.h5")


def rows(folder, repeats):
    for kind, duration_s, vehicle in (("ideal", 28800, ""),
                                      ("physical", 600, physical_work.vehicle_toml())):
        branched = sweep(folder, "branched", duration_s, vehicle, [0] * CASES)
        whole = sweep(folder, "whole", duration_s, vehicle, range(CASES))
        branched_s, whole_s = best_of(repeats, branched, whole)
        require(np.array_equal(branched.summary("energy_j"), whole.summary("energy_j")),
                "branched and whole cases differ")
        yield ratio_row(f"2,048 {kind} cases × {duration_s} s that differ in the last tenth",
                        branched_s, "whole cases", whole_s, AT_MOST)
