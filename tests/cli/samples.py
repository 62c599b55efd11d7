"""Scenarios that several test files use."""

SEQUENCE = """duration_s = 3
[[event]]
at_s = 0
send = "MotorSequence"
cmd_id = 7
steps = [{ speed_rpm = 100, duration_s = 1 }, { speed_rpm = -60, duration_us = 500_000 }]
"""

# Steering on a turning circle, through a region, with requests on the way.
ROUTE = """duration_s = 20
[vehicle]
min_turn_radius_m = 1.5
heading_rad = 0.3
[autopilot]
cruise_rpm = 400
[[event]]
at_s = 0
send = "EnvironmentData"
region_id = 3
bounds = { min_pt = [2, -1], max_pt = [9, 9] }
ambient_temp_c = 35
max_speed_rpm = 300
[[event]]
at_s = 0
send = "AutoDriveCommand"
route_name = "Süd"
mode = "Performance"
use_environment_tuning = true
route = [{ target_pos = [5, 4] }, { target_pos = [-3, 6] }, { target_pos = [-3, 5] }]
[[event]]
at_s = 0
every_s = 0.5
send = "ThermalRequest"
"""

PROFILE = '[profile]\nfile = "cycle.csv"\n'
CYCLE = "time_s,speed_mps\n0,0\n2,4\n5,4\n6,0\n"

# More cases than the widest vector holds, and no multiple of any width.
GRID = """[sweep.vary]
"battery.current_exponent" = [1.2, 1.4, 1.6]
"thermal.motor_cooling_per_s" = { from = 0.02, to = 0.2, count = 19 }
"""

SWEEPS = {
    "sequence": SEQUENCE + GRID + '"event[0].steps[0].speed_rpm" = [100, 250]\n',
    "route": ROUTE + GRID + '"vehicle.min_turn_radius_m" = [0, 2]\n',
    "profile": PROFILE + GRID + '"vehicle.mps_per_rpm" = [0.01, 0.02]\n',
}


def write_sweep(simrun, kind, folder="."):
    simrun.write(f"{folder}/cycle.csv", CYCLE)
    return simrun.write(f"{folder}/{kind}.toml", SWEEPS[kind])


def settings(*pairs):
    return [word for pair in pairs for word in ("--set", pair)]
