"""Mistakes that would give a plausible number are warned of before the run."""
import json
import math
import re
from pathlib import Path

import pytest

ROBOT = Path(__file__).resolve().parents[2] / "scenarios/vehicles/delivery_robot.toml"
CIRCUIT = "battery.model = 'circuit'\n"
SEQUENCE = "[[event]]\nsend = 'MotorSequence'\nsteps = [{speed_rpm = 150, duration_s = 4}]\n"
ROUTE = ("[[event]]\nsend = 'AutoDriveCommand'\n"
         "route = [{target_pos = [4, 0]}, {target_pos = [8, 3]}, {target_pos = [8, 5]}]\n")
SENSORS = "[imu]\n[gps]\n[wheels]\n[site]\nlatitude = 47\nlongitude = 15\n"
PACK = "pack = {chemistry = 'LFP', nominal_v = 24, capacity_ah = 5}\n"
KINDS = {
    "ideal": SEQUENCE,
    "ideal route": "autopilot.speed_mps = 2\n" + ROUTE + SENSORS,
    "circuit": CIRCUIT + SEQUENCE + "[protection]\n[mission]\n[trajectory]\n",
    "driven": CIRCUIT + "drivetrain.mass_kg = 5\nbattery.initial_soc_percent = 50\n" + SEQUENCE,
    "pack": PACK + "drivetrain.mass_kg = 20\nbattery.initial_soc_percent = 50\n" + ROUTE,
    "bench": CIRCUIT + "profile = {file = 'load.csv', current = 'current_a'}\n",
}
NUMBER_WITHOUT_DEFAULT = re.compile(r"\| `(\w+_(?:mps|v|a|ohm|ah|kg))` \| (required)? \|")
# These have an effect once the run reaches them, which nobody can tell beforehand.
LIMITS = re.compile(r"motor\.max_rpm|\w+\.max_\w+_[aw]|cell\.(m.._voltage_v|cutoff_c_rate)"
                    r"|protection\..*|environment\.surface_friction|drivetrain\.max_cornering_mps2"
                    r"|autopilot\.corner_cut_m|\w+\.fitted_\w+")


def said(simrun, scenario, *settings):
    options = [word for setting in settings for word in ("--set", setting)]
    return simrun(simrun.write("a.toml", scenario), "--no-log", *options).stderr


def numeric_keys(simrun):
    """Yields each number of a model's table, with its default if it has one."""
    table = None
    for line in simrun("reference", "keys").stdout.splitlines():
        if line.startswith("## "):
            heading = re.fullmatch(r"## \[(\w+)\]", line)
            table = heading and heading[1] not in ("log", "baseline", "sweep") and heading[1]
        elif table and (row := re.match(r"\| `(\w+)` \| `(-?[\d.e+-]+)` \|", line)):
            yield table, row[1], json.loads(row[2])
        elif table and (row := NUMBER_WITHOUT_DEFAULT.match(line)) and row[1] != "ocv_v":
            yield table, row[1], 10.0


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.release_only  # It makes hundreds of runs of what other tests cover.
def test_every_number_has_an_effect_or_a_warning(simrun, kind):
    simrun.write("load.csv", "time_s,current_a\n0,2\n12,1\n")
    scenario = simrun.write("a.toml", "duration_s = 12\n" + KINDS[kind])
    usual = simrun.summary(scenario)
    silent, tried = [], 0
    for table, name, default in numeric_keys(simrun):
        always = ("motor", "vehicle", "battery", "thermal", "environment", "autopilot", "cell")
        if table not in always and not re.search(rf"\b{table}\b", KINDS[kind]):
            continue
        value = default + 1 if isinstance(default, int) else default * 0.9 or 0.3
        setting = f"{table}.{name}={value}"
        with simrun.start(scenario, "--json", "--no-log", "--set", setting) as run:
            out, err = run.communicate()
        tried += 1
        is_named = f"{table}.{name}" in err
        assert run.returncode == 0 or is_named, err
        if not is_named and json.loads(out) == usual and not LIMITS.fullmatch(f"{table}.{name}"):
            silent.append(f"{table}.{name}")
        if f"{table}.{name}: has no effect" in err and name != "speed_mps":
            assert {**json.loads(out), "digest": 0, "pack_kg": 0} == {
                **usual, "digest": 0, "pack_kg": 0}, err
    assert tried >= 40 and silent == []


def test_a_cell_without_a_circuit(simrun):
    warning = said(simrun, "duration_s = 1\ncell.capacity_ah = 30\nbattery.cells_in_series = 15")
    assert all(key in warning for key in ("cell.capacity_ah", "cells_in_series", "battery.model"))


def test_a_changed_key_without_effect(simrun):
    change = "[[event]]\nsend = 'SetParameter'\nkey = 'battery.resistance_ohm'\nvalue = 0.5"
    assert "battery.resistance_ohm in event[0]: has no effect" in said(
        simrun, "duration_s = 1\n" + CIRCUIT + change)


def test_a_swept_key_without_effect_that_starts_at_its_default(simrun):
    scenario = "duration_s = 1\n" + SEQUENCE + "[sweep.vary]\n'autopilot.cruise_rpm' = [1000, 2000]"
    assert "cruise_rpm: has no effect" in simrun("sweep", simrun.write("a.toml", scenario)).stderr


def test_the_conditions_of_a_region_without_effect(simrun):
    region = "[[event]]\nsend = 'EnvironmentData'\nsurface_friction = 0.1\nmax_speed_rpm = 5\n"
    assert said(simrun, "duration_s = 1\n" + SEQUENCE + region).count("has no effect") == 2


def test_a_gain_without_its_mode(simrun):
    assert "event[0].p_gain: has no effect" in said(simrun, f"duration_s = 0.1\n{ROUTE}p_gain = 2")


def test_a_base_may_describe_more_than_a_scenario_uses(simrun):
    scenario = f"extends = '{ROBOT}'\nduration_s = 1\n" + SEQUENCE
    assert said(simrun, scenario) == ""
    simrun("a.toml", "-o", "a.h5")
    assert simrun("replay", "a.h5").stderr == ""


def test_a_scenario_without_commands_may_get_any_from_a_client(simrun):
    assert said(simrun, "duration_s = 1\nautopilot.cruise_rpm = 5") == ""


@pytest.mark.parametrize("cell, key", [
    ("max_voltage_v = 3.65", "max_voltage_v"),
    ("min_voltage_v = 37.5\nmax_voltage_v = 54.75", "min_voltage_v"),
    ("ocv_v = [40, 54]", "max_voltage_v"),
    ("ocv_v = [2.5, 3.3, 3.4]", "max_voltage_v"),
    ("min_voltage_v = 3.3\nmax_voltage_v = 4.1", None)])
def test_voltage_limits_that_do_not_fit_the_curve(simrun, cell, key):
    warning = said(simrun, f"duration_s = 0.01\n{CIRCUIT}[cell]\n{cell}")
    assert re.search(rf"cell\.{key}: .*cell\.ocv_v", warning) if key else warning == ""


@pytest.mark.parametrize("more, is_warned", [
    ("", False),
    ("environment.incline_percent = 20\n", True),
    ("expect = [{signal = 'motor_temp_c', max = 80}]\n", True),
    ("environment.incline_percent = 20\nthermal.motor_cooling_per_s = 0.002\n", False)])
def test_a_motor_on_the_default_cooling(simrun, more, is_warned):
    warning = said(simrun, f"duration_s = 1\n{PACK}drivetrain.mass_kg = 200\n{more}{SEQUENCE}")
    assert ("thermal.motor_cooling_per_s: is not given" in warning) == is_warned


@pytest.mark.parametrize("every_s, is_warned", [(60, True), (98, True), (101, False), (700, False)])
def test_a_route_that_replaces_itself(simrun, every_s, is_warned):
    warning = said(simrun, f"duration_s = 600\nautopilot.speed_mps = 2\n[[event]]\n"
                   f"send = 'AutoDriveCommand'\nevery_s = {every_s}\n"
                   "route = [{target_pos = [100, 0]}, {target_pos = [0, 0]}]")
    assert ("replaces itself" in warning) == is_warned


@pytest.mark.parametrize("spacing_m", [0.25, 0.5, 2, 10])
@pytest.mark.parametrize("angle_rad", [0.7, 2.5])
def test_a_rounded_straight_line_is_driven_without_braking(simrun, spacing_m, angle_rad):
    def drive(points):
        rows = (f"{200 * point / points * math.cos(angle_rad):.2f},"
                f"{200 * point / points * math.sin(angle_rad):.2f}" for point in range(points + 1))
        simrun.write("line.csv", "x_m,y_m\n" + "\n".join(rows))
        scenario = (f"extends = '{ROBOT}'\nduration_s = 300\nstop = [{{when = 'route_time_s'}}]\n"
                    "[[event]]\nsend = 'AutoDriveCommand'\nfile = 'line.csv'")
        with simrun.log(simrun.write("a.toml", scenario)) as log:
            return log["signals/speed_mps"][:], log["summary"].attrs["energy_j"]

    speeds, energy_j = drive(round(200 / spacing_m))
    assert speeds[300:-100] == pytest.approx(1.238, abs=0.002)  # 0.75 of 1,650 rpm
    assert energy_j == pytest.approx(drive(1)[1], rel=0.003)
