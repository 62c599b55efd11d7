"""What benchmarks share: timed contenders, interleaved repeats, and rows of the table.

A contender is a callable that does its job once and returns the seconds that it took.
"""

import json
import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np

from work import FINALS, settings_toml

ROOT = Path(__file__).resolve().parents[2]
SIMRUN = Path(os.environ.get("SIMRUN", ROOT / "build/simrun"))
BARE_LOOPS = ROOT / "build/simrun-bare-loops"

# In this work the voltage only falls and the temperatures peak last, so extremes are final values.
SUMMARY_OF_FINAL = dict(zip(FINALS, (
    "final_x_m", "final_y_m", "distance_m", "min_voltage_v", "energy_j", "max_motor_temp_c",
    "max_battery_temp_c")))


class BenchmarkError(Exception):
    """A contender failed, or did not do the job that it was timed for."""


@dataclass
class Row:
    work: str
    simrun: str
    against: str = ""
    ratio: str = ""
    target: str = ""
    met: bool | None = None


def ratio_row(work, simrun_s, other, other_s, at_most=None, vehicle_ticks=None):
    def show(seconds):
        each = f" ({seconds * 1e9 / vehicle_ticks:.2f} ns a tick)" if vehicle_ticks else ""
        return f"{seconds * 1e3:.1f} ms{each}"

    ratio = simrun_s / other_s
    row = Row(work, show(simrun_s), f"{other}: {show(other_s)}", f"{ratio:.2f}×")
    if at_most is not None:
        row.target, row.met = f"at most {at_most}×", ratio <= at_most
    return row


def best_of(repeats, *contenders):
    """Each one's shortest time. They take turns, so that a busy spell hinders all alike."""
    rounds = [[contender() for contender in contenders] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds)]


def output_of(command, stdin=""):
    done = subprocess.run(command, input=stdin, capture_output=True, text=True)
    if done.returncode != 0:
        words = " ".join(map(str, command))
        raise BenchmarkError(f"{words} ended with {done.returncode}:\n{done.stderr}")
    return done.stdout


def has_avx512():
    return "avx512dq" in Path("/proc/cpuinfo").read_text()


def require(condition, complaint):
    if not condition:
        raise BenchmarkError(complaint)


def require_same_finals(first, second, tolerance=1e-9, names=FINALS):
    """The default tolerance allows for another order of rounding, but not for one tick more."""
    for name in names:
        ours, theirs = first.finals[name], second.finals[name]
        require(ours.shape == theirs.shape, f"{first.name} and {second.name} ran different cases")
        error = np.max(np.abs(ours / theirs - 1))
        require(error <= tolerance, f"{first.name} and {second.name}: {name} is {error:.1e} apart")


class Simrun:
    """The whole process, from start to exit. Without an output file it keeps no log."""

    name = "simrun"

    def __init__(self, folder, scenario, command="run", options=(), output=None, digest=True):
        path = folder / f"scenario-{len(list(folder.iterdir()))}.toml"
        path.write_text(scenario, encoding="utf-8")
        self.output = output and folder / output
        destination = ["-o", self.output] if output else ["--no-log", *["--json"] * digest]
        self.command = [SIMRUN, command, path, *destination, *options]

    def __call__(self):
        if self.output:
            self.output.unlink(missing_ok=True)  # freeing the last run's file is no part of this
        start = time.perf_counter()
        self.printed = output_of(self.command)
        return time.perf_counter() - start

    def peak_memory_mb(self):
        # A direct child would inherit this process's own peak, so GNU time stands in between.
        printed = output_of(["/usr/bin/time", "--format=%M", "--output=/dev/stdout", *self.command])
        return int(printed.split()[-1]) * 1024 / 1e6

    def summary(self, name):
        """One value for each case."""
        if not self.output:
            return np.array([json.loads(self.printed)[name]], dtype=float)
        with h5py.File(self.output) as file:
            group = file["summary"]
            return np.atleast_1d(group[name][:] if name in group else group.attrs[name])

    @property
    def finals(self):
        return {name: self.summary(key) for name, key in SUMMARY_OF_FINAL.items()}


def start_up(folder):
    """A run of one tick: what any use of the program costs."""
    return Simrun(folder, settings_toml(0.01))


class BareLoop:
    """The loop alone, without its process's start or input."""

    def __init__(self, target, work):
        self.target, self.work = target, work.to_json()

    def __call__(self):
        result = json.loads(output_of([BARE_LOOPS, self.target], self.work))
        self.name = f"bare {result['target']} loop"
        rows = result["finals"]
        self.finals = {name: np.array([row[name] for row in rows]) for name in rows[0]}
        return result["seconds"]
