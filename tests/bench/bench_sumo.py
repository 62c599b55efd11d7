"""One UDDS of an electric car, as a case of a sweep on one core, against SUMO."""

import sys
import time

import numpy as np

import work
from harness import ROOT, Row, Simrun, best_of, output_of, require

sys.path.append(str(ROOT / "tests/models"))
import sumo_car  # noqa: E402

TITLE = "One UDDS of an electric car, in a sweep on one core"
UDDS = "../shared/data/cycles/udds.csv"
CASES = 1024
SUMO_LAPS = 100


class Sumo:
    """Drives the cycle several times in a row. It has to print each step, but not to disk."""

    def __init__(self, folder, speeds_mps, laps):
        self.folder = folder / f"sumo-{laps}"
        self.folder.mkdir()
        self.command = sumo_car.prepare(self.folder, np.tile(speeds_mps, laps))

    def __call__(self):
        start = time.perf_counter()
        output_of([*self.command, "-o", "/dev/null"])
        return time.perf_counter() - start

    def energy_wh(self):
        return sumo_car.energy_wh(self.folder, self.command)


def rows(folder, repeats):
    if not (ROOT / UDDS).exists():
        yield Row(TITLE, f"skipped: no {UDDS}")
        return
    speeds_mps = np.loadtxt(ROOT / UDDS, delimiter=",", skiprows=1, usecols=1)
    sumo_car.prepare(folder, speeds_mps)
    grid = {"drivetrain.payload_kg": np.linspace(0, 400, CASES).tolist()}
    simrun = Simrun(folder, sumo_car.SCENARIO + work.sweep_toml(grid), "sweep", ["--jobs", "1"],
                    output="udds.h5")
    once, often = Sumo(folder, speeds_mps, 1), Sumo(folder, speeds_mps, 1 + SUMO_LAPS)
    simrun_s, once_s, often_s = best_of(repeats, simrun, once, often)
    require(abs(simrun.summary("energy_j")[0] / 3600 / once.energy_wh() - 1) < 0.003,
            "simrun and SUMO must agree on the energy")
    ours_s, theirs_s = simrun_s / CASES, (often_s - once_s) / SUMO_LAPS
    yield Row(TITLE, f"{ours_s * 1e3:.2f} ms, in steps of 10 ms",
              f"SUMO without its start-up: {theirs_s * 1e3:.2f} ms, in steps of 1 s",
              f"{theirs_s / ours_s:.1f}× as fast", "at least 12×", theirs_s >= 12 * ours_s)
