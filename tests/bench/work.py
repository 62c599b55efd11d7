"""The jobs to be timed, described once for simrun, the bare loops and Numba alike."""

import itertools
import json
import math
import random
from dataclasses import dataclass

import numpy as np

TICKS_PER_S = 100
SWEEP_S = 600
CURRENT_EXPONENT = 1.6
HEADING_RAD = 0.3
DEFAULTS = {
    "mps_per_rpm": 0.01,
    "idle_current_a": 0.1,
    "current_coefficient": 1.863e-4,
    "resistance_ohm": 0.5,
    "max_voltage_v": 12.6,
    "min_voltage_v": 10.5,
    "motor_heating_per_rpm": 0.005,
    "motor_cooling_per_s": 0.05,
    "battery_heating_per_rpm": 0.002,
    "battery_cooling_per_s": 0.02,
    "ambient_temp_c": 20.0,
    "heading_cos": math.cos(HEADING_RAD),
    "heading_sin": math.sin(HEADING_RAD),
}
FINALS = ("x_m", "y_m", "distance_m", "voltage_v", "energy_j", "motor_temp_c", "battery_temp_c")

# 4,096 cases. Here and in a long run, the resistance is so low that the pack never empties.
GRID = {
    "environment.ambient_temp_c": np.linspace(5, 35, 16).tolist(),
    "battery.resistance_ohm": np.linspace(2e-5, 1e-4, 16).tolist(),
    "thermal.motor_cooling_per_s": np.linspace(0.02, 0.08, 16).tolist(),
}
LONG_RUN = {"battery.resistance_ohm": 2e-6}
LEG_S = 71  # at the default cruising speed
LEG_M = 10.0 * LEG_S


@dataclass
class Work:
    """Cases that all drive along a line at the same piecewise-constant rpm."""

    rpm: list[int]
    ticks_per_step: int
    cases: list[dict[str, float]]

    @property
    def ticks(self):
        return len(self.rpm) * self.ticks_per_step

    @property
    def vehicle_ticks(self):
        return self.ticks * len(self.cases)

    def to_json(self):
        return json.dumps({**vars(self), "current_exponent": CURRENT_EXPONENT})


def case(settings):
    return DEFAULTS | {key.split(".")[-1]: value for key, value in settings.items()}


def grid_cases():
    return [case(dict(zip(GRID, values))) for values in itertools.product(*GRID.values())]


def sequence(duration_s, cases, step_s=30):
    """Ends on a sprint, so the highest temperatures, which simrun reports, are the final ones."""
    draw = random.Random(1)
    rpm = [draw.randint(-100, 300) for _ in range(duration_s // step_s - 1)]
    return Work([*rpm, 1000], step_s * TICKS_PER_S, cases)


def cycle(path, cases):
    """The start of a drive cycle in s and m/s, with a new whole rpm at each tick."""
    time_s, speed_mps = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(0, 1), unpack=True)
    tick_mps = np.interp(np.arange(SWEEP_S * TICKS_PER_S) / TICKS_PER_S, time_s, speed_mps)
    return Work(np.rint(tick_mps / DEFAULTS["mps_per_rpm"]).astype(int).tolist(), 1, cases)


def settings_toml(duration_s, settings=None):
    lines = [f"{key} = {value}\n" for key, value in (settings or {}).items()]
    return f"duration_s = {duration_s}\nvehicle.heading_rad = {HEADING_RAD}\n" + "".join(lines)


def event_toml(message, key, items):
    rows = "".join(f"  {item},\n" for item in items)
    return f'[[event]]\nat_s = 0\nsend = "{message}"\n{key} = [\n{rows}]\n'


def sequence_toml(work):
    step_s = work.ticks_per_step / TICKS_PER_S
    steps = [f"{{ speed_rpm = {rpm}, duration_s = {step_s} }}" for rpm in work.rpm]
    return event_toml("MotorSequence", "steps", steps)


def route_toml(nodes):
    """Laps of an octagon, turned so that no leg lies along an axis."""
    x_m, y_m, targets = 0.0, 0.0, []
    for node in range(nodes):
        heading_rad = 0.3 + node * math.tau / 8
        x_m += LEG_M * math.cos(heading_rad)
        y_m += LEG_M * math.sin(heading_rad)
        targets.append(f"{{ target_pos = [{x_m:.2f}, {y_m:.2f}] }}")
    return event_toml("AutoDriveCommand", "route", targets) + 'mode = "ManualTuning"\n'


def profile_toml(path):
    return f"[profile]\nfile = {json.dumps(str(path), ensure_ascii=False)}\n"


def sweep_toml(grid):
    return "[sweep.vary]\n" + "".join(f'"{key}" = {values}\n' for key, values in grid.items())
