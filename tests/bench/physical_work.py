"""A pack-sizing study of a shuttle, described once for simrun and for its peers.

The values are made up. They are such that the limits on power and current bind, hot motors derate,
and no pack empties or overheats: the peers have no cut-off and no fault.
"""

import itertools
import json
import math
import random
from typing import NamedTuple

import numpy as np

import work

MPS_PER_RPM = 0.002
IN_SERIES = 96
INITIAL_SOC_PERCENT = 90.0


class Drivetrain(NamedTuple):
    mass_kg: float = 2000.0
    rolling_resistance: float = 0.012
    drag_area_m2: float = 3.0
    air_density_kg_m3: float = 1.2
    max_accel_mps2: float = 1.0
    max_brake_mps2: float = 2.0
    max_power_w: float = 30e3
    max_regen_w: float = 20e3
    regen_fraction: float = 0.8
    efficiency: float = 0.88
    auxiliary_w: float = 1200.0
    motor_heat_capacity_j_k: float = 6000.0
    speed_tolerance_mps: float = 0.1


class Cell(NamedTuple):
    capacity_ah: float = 5.0
    resistance_ohm: float = 0.015
    activation_k: float = 2700.0
    diffusion_percent_per_a: float = 1.0
    diffusion_time_s: float = 1500.0
    diffusion_activation_k: float = 3400.0
    min_voltage_v: float = 2.5
    max_voltage_v: float = 4.2
    max_discharge_a: float = 7.5
    max_charge_a: float = 3.5
    heat_capacity_j_k: float = 56.0


class Pair(NamedTuple):
    resistance_ohm: float
    time_constant_s: float
    activation_k: float


class Thermal(NamedTuple):
    motor_cooling_per_s: float = 0.002
    battery_cooling_per_s: float = 0.0006


class Protection(NamedTuple):
    motor_derate_c: float = 70.0
    motor_fault_c: float = 140.0
    battery_derate_c: float = 50.0
    battery_fault_c: float = 70.0
    least_power_percent: float = 20.0


class Road(NamedTuple):
    incline_percent: float = 1.0
    surface_friction: float = 0.8


DRIVE, CELL, THERMAL, PROTECTION, ROAD = Drivetrain(), Cell(), Thermal(), Protection(), Road()
FAST, SLOW = Pair(0.007, 20.0, 2500.0), Pair(0.025, 600.0, 1300.0)

# Evenly from empty to full.
OCV_V = np.array([2.5, 3.17, 3.26, 3.38, 3.44, 3.5, 3.55, 3.58, 3.61, 3.64, 3.68, 3.73, 3.78, 3.84,
                  3.88, 3.93, 3.99, 4.05, 4.09, 4.1, 4.14])
RESISTANCE_FACTOR = np.interp(np.linspace(0, 100, OCV_V.size), [0, 20, 50, 100], [6, 1.1, 1, 1.4])

DT_S = 1 / work.TICKS_PER_S
GRADE = ROAD.incline_percent / 100
NORMAL_MPS2 = 9.80665 / math.sqrt(1 + GRADE ** 2)
DRAG = DRIVE.air_density_kg_m3 * DRIVE.drag_area_m2 / 2
FAST_KEPT, SLOW_KEPT, LAG_KEPT = (math.exp(-DT_S / tau_s) for tau_s in (
    FAST.time_constant_s, SLOW.time_constant_s, CELL.diffusion_time_s))
LEAST_SHARE = PROTECTION.least_power_percent / 100
MOTOR_SHARE_PER_K = (1 - LEAST_SHARE) / (PROTECTION.motor_fault_c - PROTECTION.motor_derate_c)
PACK_SHARE_PER_K = (1 - LEAST_SHARE) / (PROTECTION.battery_fault_c - PROTECTION.battery_derate_c)

# The results that are compared, under simrun's names for them.
FINALS = ("distance_m", "rolling_j", "air_j", "slope_j", "brakes_j", "drive_loss_j", "auxiliary_j",
          "energy_j", "battery_loss_j", "final_soc_percent", "min_voltage_v", "max_current_a",
          "max_motor_temp_c", "max_battery_temp_c", "max_speed_error_mps", "profile_missed_s")

GRID = {
    "battery.cells_in_parallel": list(range(8, 24)),
    "environment.ambient_temp_c": np.linspace(-5, 40, 16).tolist(),
    "drivetrain.payload_kg": np.linspace(0, 900, 16).tolist(),
}
CASES = np.array(list(itertools.product(*GRID.values())))


class BareWork(NamedTuple):
    """The sweep as bare_physical.hpp takes it."""

    targets_mps: np.ndarray

    def to_json(self):
        shuttle = DRIVE._asdict() | CELL._asdict() | PROTECTION._asdict() | ROAD._asdict() | dict(
            drag_n_per_mps2=DRAG, max_gain_mps=DRIVE.max_accel_mps2 * DT_S, grade=GRADE,
            normal_mps2=NORMAL_MPS2, motor_kept=1 - THERMAL.motor_cooling_per_s * DT_S,
            pack_kept=1 - THERMAL.battery_cooling_per_s * DT_S, least_share=LEAST_SHARE,
            motor_share_per_k=MOTOR_SHARE_PER_K, pack_share_per_k=PACK_SHARE_PER_K,
            in_series=IN_SERIES, initial_soc_percent=INITIAL_SOC_PERCENT,
            per_a=[CELL.resistance_ohm, FAST.resistance_ohm, SLOW.resistance_ohm,
                   CELL.diffusion_percent_per_a],
            activation_k=[CELL.activation_k, FAST.activation_k, SLOW.activation_k,
                          CELL.diffusion_activation_k],
            kept=[0, FAST_KEPT, SLOW_KEPT, LAG_KEPT], ocv_v=OCV_V.tolist(),
            resistance_factor=RESISTANCE_FACTOR.tolist())
        return json.dumps(dict(shuttle=shuttle, targets_mps=self.targets_mps.tolist(),
                               cases=CASES.tolist(), names=FINALS))


def vehicle_toml():
    def keys(table, values):
        return [f"{table}{key} = {value}" for key, value in values._asdict().items()]

    pairs = ", ".join("{ " + ", ".join(keys("", pair)) + " }" for pair in (FAST, SLOW))
    return "\n".join([
        f"vehicle.mps_per_rpm = {MPS_PER_RPM}", "motor.max_rpm = 6000",
        'battery.model = "circuit"', f"battery.cells_in_series = {IN_SERIES}",
        f"battery.initial_soc_percent = {INITIAL_SOC_PERCENT}",
        f"cell.ocv_v = {OCV_V.tolist()}", f"cell.resistance_factor = {RESISTANCE_FACTOR.tolist()}",
        f"cell.rc = [{pairs}]", *keys("cell.", CELL), *keys("drivetrain.", DRIVE),
        *keys("thermal.", THERMAL), *keys("protection.", PROTECTION), *keys("environment.", ROAD),
        ""])


def profile(folder):
    """From stop to stop, with a row each second. Gives its TOML and the target of each tick."""
    time_s = np.arange(work.SWEEP_S + 1)
    cruise_mps = 8.5 + 1.5 * np.sin(time_s / 41) + 0.5 * np.sin(time_s / 3)
    speed_mps = np.round(cruise_mps * np.clip(1.5 - 2 * np.cos(time_s * np.pi / 37.5), 0, 1), 3)
    path = folder / "stops.csv"
    np.savetxt(path, np.column_stack([time_s, speed_mps]), "%g", ",", header="time_s,speed_mps",
               comments="")
    end_s = np.arange(1, work.SWEEP_S * work.TICKS_PER_S + 1) / work.TICKS_PER_S
    return work.profile_toml(path), np.interp(end_s, time_s, speed_mps)


def sequence(step_s=30):
    """A new speed twice a minute. Gives its TOML and the target of each tick."""
    draw = random.Random(1)
    rpm = [draw.randint(-1000, 5500) for _ in range(work.SWEEP_S // step_s)]
    steps = work.Work(rpm, step_s * work.TICKS_PER_S, [])
    return work.sequence_toml(steps), np.repeat(rpm, steps.ticks_per_step) * MPS_PER_RPM
