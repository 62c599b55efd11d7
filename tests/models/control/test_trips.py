"""Profiles that carry a measured trip, and test benches that are loaded by power."""
import math

import numpy as np
import pytest
from pytest import approx

from driving import Run

PACK = """battery = {model = "circuit", initial_soc_percent = 50}
cell = {capacity_ah = 100, ocv_v = [49.999999, 50], resistance_ohm = 0.5, min_voltage_v = 30, \
max_voltage_v = 60}
profile.file = "trip.csv"
"""
CART = PACK + "drivetrain = {mass_kg = 100, rolling_resistance = 0, efficiency = 1%s}\n"
TRIP = """time_s,speed_mps,yaw_rate_rad_s,pack_power_w,extra_load_w,ambient_temp_c
0,0,0,100,0,0
10,0,0.2,100,100,0
20,0,0.2,100,100,10
"""


def test_columns_count_only_when_they_are_named(simrun):
    simrun.write("trip.csv", TRIP)
    run = Run(simrun, 20, CART % "")
    assert (run.heading_rad[-1], run.energy_j[-1], run.ambient_temp_c[-1]) == (0, 0, 20)


def test_a_trip_turns_loads_and_chills_the_vehicle_until_it_ends(simrun):
    simrun.write("trip.csv", TRIP)
    run = Run(simrun, 30, CART % ", heating_w_per_k = 2", """profile.yaw_rate = "yaw_rate_rad_s"
profile.extra_load = "extra_load_w"
profile.ambient = "ambient_temp_c"
profile.measured_power = "pack_power_w"
""")
    assert run.heading_rad[-1] == approx(3) and run.extra_load_j == approx(1500)
    assert run.battery_temp_c[0] == 0 and run.climate_j == approx(36 * 10 + 26 * 20)
    # The vehicle takes 86 W and then 126 W.
    assert (run.measured_energy_j, run.energy_error_percent) == approx((2000, 6))
    assert run.rms_power_error_w == approx(math.sqrt((14 ** 2 + 26 ** 2) / 2))


def test_measured_power_is_linear_between_rows_and_may_have_either_sign(simrun):
    simrun.write("trip.csv", "time_s,speed_mps,P [kW]\n0,0,0\n10,0,-0.3\n")
    run = Run(simrun, 10, CART % "", "profile.measured_power = 'P [kW]'\nprofile.power_scale = -1")
    assert (run.measured_energy_j, run.energy_error_percent) == approx((1500, -100))
    assert run.rms_power_error_w == approx(300 / math.sqrt(3))


def test_a_trip_that_ends_early_has_no_error(simrun):
    simrun.write("trip.csv", TRIP)
    run = Run(simrun, 20, CART % "", "profile.measured_power = 'pack_power_w'\n",
              "event = [{at_s = 5, send = 'Drive', yaw_rate_rad_s = 0.1}]")
    assert math.isnan(run.energy_error_percent) and run.heading_rad[-1] == approx(1.5)


@pytest.mark.parametrize("speed, noise_m", [(5, 0), (-5, 0), (5, 1)])
def test_elevation_lifts_the_vehicle_by_its_height(simrun, speed, noise_m):
    heights = 400 + 0.2 * np.arange(601) + np.random.default_rng(1).normal(0, noise_m, 601)
    simrun.write("trip.csv", "time_s,speed_mps,alt_m\n" + "".join(
        f"{second},{speed},{height}\n" for second, height in enumerate(heights)))
    run = Run(simrun, 600, CART % ", regen_fraction = 0",
              f"profile.elevation = 'alt_m'\nvehicle.speed_mps = {speed}")
    assert run.energy_j[-1] == approx(100 * 9.80665 * 120, rel=0.03 if noise_m else 0.001)


def test_a_bench_draws_the_current_that_gives_the_power(simrun):
    simrun.write("trip.csv", "time_s,load_kw\n0,0.45\n10,0.45\n10,0\n20,-0.55\n")
    run = Run(simrun, 25, PACK, "profile.power = 'load_kw'")
    # 10 A leave 45 V of the 50, and -10 A raise them to 55 V.
    assert run.current_a[[500, 2000, 2400]] == approx([10, -10, 0], abs=0.005)
    assert run.energy_j[-1] == approx(4500 - 2750) and not run.said("limits")


def test_a_bench_warns_of_a_power_that_the_pack_cannot_give(simrun):
    simrun.write("trip.csv", "time_s,load_w\n0,2000\n10,2000\n")
    run = Run(simrun, 10, PACK, "profile.power = 'load_w'")
    assert run.said("cell.min_voltage_v limits the discharge to 1200 W where 2000 W")
