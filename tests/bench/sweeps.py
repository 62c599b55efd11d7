"""The sweeps of 4,096 cases for 600 s that several benchmarks time."""

import work
from harness import Simrun

# Cases at different speeds reach their nodes at different ticks, as in a real study.
ROUTE_GRID = {
    "battery.resistance_ohm": work.GRID["battery.resistance_ohm"],
    "thermal.motor_cooling_per_s": work.GRID["thermal.motor_cooling_per_s"],
    "autopilot.cruise_rpm": list(range(970, 1018, 3)),
}


def sequence_work():
    return work.sequence(work.SWEEP_S, work.grid_cases())


def simrun_sweep(folder, driving, grid, jobs=1):
    scenario = work.settings_toml(work.SWEEP_S) + driving + work.sweep_toml(grid)
    return Simrun(folder, scenario, "sweep", ["--jobs", str(jobs)], output=f"sweep-{jobs}.h5")


def sequence_sweep(folder, jobs=1, more=None):
    return simrun_sweep(folder, work.sequence_toml(sequence_work()), work.GRID | (more or {}),
                        jobs)


def route_sweep(folder, jobs=1, more=None):
    return simrun_sweep(folder, work.route_toml(nodes=8), ROUTE_GRID | (more or {}), jobs)
