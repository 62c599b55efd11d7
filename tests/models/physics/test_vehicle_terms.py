"""The drivetrain's optional terms, against closed forms."""
import math

import pytest
from pytest import approx

from driving import Run, assert_cases_equal_single_runs, event, toml, write

G = 9.80665
WEIGHT = 100 * G
LINES = ("rolling_j air_j slope_j kinetic_j brakes_j drive_loss_j auxiliary_j extra_load_j "
         "linear_drag_j skid_j copper_loss_j climate_j").split()
SKID = dict(skid_resistance=0.5, track_width_m=0.6)


def vehicle(speed=0, ambient=20, grade=0, max_a=1000, **keys):
    """100 kg on a pack that holds 50 V, with no losses but those given."""
    keys = dict(mass_kg=100, rolling_resistance=0, efficiency=1) | keys
    return (f"""battery.model = "circuit"
cell = {{capacity_ah = 100, ocv_v = [49.999999, 50], resistance_ohm = 0, min_voltage_v = 30, \
max_voltage_v = 55, max_discharge_a = {max_a}}}
battery.initial_soc_percent = 50
thermal.motor_cooling_per_s = 0
vehicle.speed_mps = {speed}
environment = {{ambient_temp_c = {ambient}, incline_percent = {grade}}}
drivetrain = {toml(keys)}
""")


def drive(simrun, seconds, text, speed, turn=0, *events):
    run = Run(simrun, seconds, text, event("Drive", speed_mps=speed, yaw_rate_rad_s=turn), *events)
    assert sum(getattr(run, line, 0) for line in LINES) == approx(run.energy_j[-1], abs=1e-6)
    assert run.balance_error_percent == approx(0, abs=1e-8)
    return run


def test_a_vehicle_without_the_terms_has_none_of_their_keys(simrun):
    run = drive(simrun, 1, vehicle(), 1, 0.5)
    assert not {"skid_j", "climate_j", "energy_error_percent", "cell_out_of_range_s"} & {*vars(run)}


@pytest.mark.parametrize("speed, b", [(10, 2), (-10, 2), (10, -1)])
def test_published_road_load(simrun, speed, b):
    text = vehicle(speed, payload_kg=50, road_load_a_n=20, road_load_b_n_per_mps=b,
                   road_load_c_n_per_mps2=0.3)
    run = drive(simrun, 10, text, speed)
    assert (run.rolling_j, run.linear_drag_j, run.air_j) == approx((30 * 100, b * 1000, 3000))


def test_linear_drag_makes_a_coast_exponential(simrun):
    run = drive(simrun, 20, vehicle(10, road_load_b_n_per_mps=5, max_brake_mps2=0), 0)
    assert run.speed_mps[-1] == approx(10 / math.e, rel=1e-3)


def test_cold_stiffens_tyres_and_thickens_air(simrun):
    text = vehicle(10, -10, rolling_resistance=0.01, rolling_rise_per_k=0.014, drag_area_m2=0.5,
                   air_density_temp_c=20)
    run = drive(simrun, 10, text, 10)
    assert run.rolling_j == approx(0.01 * 1.42 * WEIGHT * 100)
    assert run.air_j == approx(0.6 * 293.15 / 263.15 * 0.5 * 100 * 100)


@pytest.mark.parametrize("ambient, watts", [(-2, 200), (20, 0), (32, 50)])
def test_heating_and_cooling_follow_the_ambient(simrun, ambient, watts):
    text = vehicle(0, ambient, heating_w_per_k=10, cooling_w_per_k=5, auxiliary_w=7)
    run = drive(simrun, 10, text, 0, 0, event("ExtraLoad", 2, power_w=30),
                event("EnvironmentData", 6, ambient_temp_c=8))
    assert run.climate_j == approx(watts * 6 + 100 * 4)
    assert (run.auxiliary_j, run.extra_load_j) == approx((70, 240))


@pytest.mark.parametrize("speed, turn, share", [(0, 1, 1), (1, -0.5, 0.5), (-3, 0.5, 0.25)])
def test_skid_force_fades_in_wide_turns(simrun, speed, turn, share):
    text = vehicle(speed, skid_fade_radius_m=2, efficiency=0.8, copper_loss_w_per_n2=1e-3, **SKID)
    run = drive(simrun, 10, text, speed, turn)
    force = 0.5 * WEIGHT * share
    assert run.skid_j == approx(force * 0.3 * abs(turn) * 10)
    assert run.drive_loss_j == approx(run.skid_j / 4)
    assert run.copper_loss_j == approx(1e-3 * force ** 2 * 10)


@pytest.mark.parametrize("limit", [dict(max_power_w=50), dict(max_a=1)])
def test_too_little_power_slows_a_turn(simrun, limit):
    run = drive(simrun, 5, vehicle(**SKID, **limit), 0, 1)
    assert run.heading_rad[-1] == approx(250 / (0.5 * WEIGHT * 0.3))


def test_a_slow_climb_heats_the_motor(simrun):
    text = vehicle(0.1, grade=75, copper_loss_w_per_n2=1e-3, motor_heat_capacity_j_k=500)
    run = drive(simrun, 10, text, 0.1)
    assert run.copper_loss_j == approx(1e-3 * (0.6 * WEIGHT) ** 2 * 10)
    assert run.motor_temp_c[-1] == approx(20 + run.copper_loss_j / 500)


def test_copper_loss_takes_from_a_weak_pack_what_the_climb_would_get(simrun):
    run = drive(simrun, 30, vehicle(1, grade=75, copper_loss_w_per_n2=1e-3, max_a=20), 5)
    force = 0.6 * WEIGHT
    assert run.speed_mps[-1] == approx((1000 - 1e-3 * force ** 2) / force, abs=0.006)


def test_friction_brakes_take_what_exceeds_the_regenerating_force(simrun):
    run = drive(simrun, 6, vehicle(10, max_regen_n=50, copper_loss_w_per_n2=0.01), 0)
    # Braking with 200 N takes 5 s and 25 m.
    assert run.brakes_j == approx(150 * 25)
    assert run.copper_loss_j == approx(0.01 * 50 ** 2 * 5, rel=0.003)


def test_a_term_that_an_event_brings_in_still_balances(simrun):
    change = event("SetParameter", 1, key="drivetrain.skid_resistance", value=0.5)
    run = drive(simrun, 3, vehicle(track_width_m=0.6), 0, 1, change)
    assert run.rolling_j == approx(0.5 * WEIGHT * 0.3 * 2)


@pytest.mark.parametrize("key, value", [
    ("skid_resistance", 0.4), ("copper_loss_w_per_n2", 0.01), ("road_load_b_n_per_mps", 3),
    ("heating_w_per_k", 9)])
def test_a_sweep_may_turn_a_term_on_in_some_cases(simrun, key, value):
    scenario = write(simrun, 5, vehicle(ambient=0, track_width_m=0.6, max_a=4),
                     event("Drive", speed_mps=2, yaw_rate_rad_s=0.5))
    assert_cases_equal_single_runs(simrun, scenario, f"drivetrain.{key}", [0, value, 0, value / 2])
    with simrun.open("sweep.h5") as sweep:
        assert "skid_j" in sweep["summary"]
