"""Shifts: their laps, loads and charges, what interrupts them, and what is refused."""
import random

import numpy as np
import pytest
from pytest import approx

from driving import (IDEAL, Run, assert_cases_equal_single_runs, event, supervise, toml,
                     write)

PLACES = "places = {dock = [0, 0], pick = [10, 0], drop = [20, 0]}\n"
EXACT = "autopilot.arrival_radius_m = 0.001\n"
TO_STOP, AT_STOP, TO_CHARGER, AT_CHARGER, FINISHED, ENDED = range(6)
G = 9.80665


def robot(soc=100, auxiliary_w=0, **drivetrain):
    """Its pack rests at 40 V + 0.1 V for each percent, and holds 36 C for each percent."""
    return (f'battery = {{model = "circuit", initial_soc_percent = {soc}}}\n'
            "cell = {capacity_ah = 1, ocv_v = [40, 50], resistance_ohm = 0.2, min_voltage_v = 30, "
            "max_voltage_v = 50, heat_capacity_j_k = 5000}\n"
            f"drivetrain = {toml(dict(mass_kg=50, auxiliary_w=auxiliary_w, **drivetrain))}\n")


def shift(*stops, **keys):
    stops = stops or (dict(at="pick", wait_s=2), dict(at="drop", wait_s=3))
    return f"shift = {toml(dict(dict(speed_mps=2, stops=list(stops)), **keys))}\n"


def charger(**keys):
    usual = dict(at="dock", current_a=10, below_percent=30, until_percent=50)
    return f"charger = {toml(dict(usual, **keys))}\n"


def times_of(run, activity):
    """When each stretch of that activity began."""
    status = run["ShiftStatus"]
    begins = np.diff(status["activity"].astype(int), prepend=-1) != 0
    return status["tick"][begins & (status["activity"] == activity)] / 100


def test_laps_take_their_length_over_the_speed_and_their_waits(simrun):
    run = Run(simrun, 60, IDEAL, EXACT, PLACES, shift(laps=3))
    assert run.laps == 3 and run.shift_time_s == approx(3 * (20 / 2 + 5), abs=0.1)
    assert run.distance_m[-1] == approx(60, abs=0.02) and run.working_percent == 100
    all_day = Run(simrun, 100, IDEAL, PLACES, shift())
    assert all_day.laps == 6 and np.isnan(all_day.shift_time_s)


def test_a_stop_has_its_own_speed_and_waypoints(simrun):
    stop = dict(at="drop", speed_mps=0.5, via=["pick", [10, 5], dict(x=20, y=5)])
    run = Run(simrun, 80, IDEAL, EXACT, PLACES, shift(stop, laps=1))
    assert run.distance_m[-1] == approx(30, abs=0.02) and run.speed_mps.max() == approx(0.5)


def test_a_speed_above_the_motors_is_warned_of_once(simrun):
    done = simrun(write(simrun, 60, IDEAL, "motor.max_rpm = 100\n", PLACES, shift()), "--no-log")
    assert "shift.speed_mps: is clamped to 1 m/s" in done.stderr
    assert (done.stdout + done.stderr).count("clamped") == 1


def test_a_payload_rides_from_its_stop_and_a_lift_runs_for_the_wait(simrun):
    stops = (dict(at="pick", wait_s=4, payload_kg=80, extra_load_w=250),
             dict(at="drop", payload_kg=0), dict(at="dock"))
    run = Run(simrun, 50, robot(payload_kg=5, auxiliary_w=10), EXACT, PLACES, shift(*stops, laps=1))
    assert run.rolling_j == approx(0.015 * G * (55 * 10 + 130 * 10 + 50 * 20), rel=1e-3)
    assert (run.extra_load_j, run.auxiliary_j) == approx((1000, 500))
    arrival = round(times_of(run, AT_STOP)[0] * 100)
    assert not run.speed_mps[arrival:arrival + 401].any() and run.speed_mps[arrival + 401] > 0


def test_a_route_file_is_driven_with_its_slopes_in_every_lap(simrun):
    simrun.write("hill.csv", "x,y,z\n" + "".join(f"{10 * n},0,{0.5 * n}\n" for n in range(11)))
    run = Run(simrun, 300, robot(), "places = {top = [100, 0], foot = [0, 0]}\n",
              shift(dict(at="top", file="hill.csv"), dict(at="foot"), laps=2))
    assert run.laps == 2 and run.slope_j == approx(2 * 50 * G * 5, rel=0.01)


def test_places_on_earth_count_from_the_first_of_them(simrun):
    places = ("[places]\nhome = {latitude = 0, longitude = 10}\n"
              "east = {latitude = 0, longitude = 10.0002}\n")
    run = Run(simrun, 20, IDEAL, EXACT, shift(dict(at="east"), laps=1), places)
    assert run.final_x_m == approx(6378137 * np.radians(0.0002), abs=0.005)
    simrun("replay", "out.h5")


def test_it_goes_to_charge_after_a_low_lap_and_takes_up_its_work(simrun):
    run = Run(simrun, 160, robot(31, 100), PLACES, shift(), charger())
    (left_s,), (docked_s,) = times_of(run, TO_CHARGER), times_of(run, AT_CHARGER)
    assert left_s == approx(times_of(run, AT_STOP)[1] + 3) and run.charges == 1
    assert run.x_m[round(docked_s * 100)] == approx(0, abs=0.1)
    assert run.soc_percent.max() == approx(50, abs=0.01)
    assert run.min_soc_percent == run.soc_percent.min()
    assert run.charging_s == approx((50 - run.min_soc_percent) * 36 / (10 - 100 / 45.3), rel=0.005)
    back_s = times_of(run, AT_STOP)[2]
    assert run.working_percent == approx(100 * (1 - (back_s - left_s) / 160), abs=0.3)
    assert run.laps >= 2


def test_it_tops_up_for_the_wait_of_a_stop_at_the_charger(simrun):
    run = Run(simrun, 80, robot(40), PLACES, charger(),
              shift(dict(at="pick"), dict(at="dock", wait_s=5), laps=3))
    assert (run.charges, run.charging_s, run.working_percent) == approx((3, 15, 100))


def test_an_empty_pack_at_the_charger_is_charged_before_work_begins(simrun):
    run = Run(simrun, 250, robot(0), PLACES, shift(), charger())
    assert run.battery_empty_s == 0 and run.charging_s == approx(180, abs=0.02)
    assert run.distance_m[18000] == 0 and run.laps >= 3


def test_an_empty_pack_elsewhere_stays_there_until_it_is_charged(simrun):
    run = Run(simrun, 160, robot(0.5, 100), PLACES, shift(laps=1), charger(below_percent=0),
              event("StartCharging", 50, until_percent=10))
    assert run.battery_empty_s < 7 and run.x_m[1000] == run.x_m[9000] > 5
    assert run.laps == 1 and run.final_x_m == approx(20, abs=0.1)


def test_an_obstacle_delays_it_by_its_duration(simrun):
    run = Run(simrun, 30, IDEAL, EXACT, PLACES, shift(laps=1), event("Obstacle", 2, duration_s=4))
    assert run.shift_time_s == approx(15 + 4, abs=0.1)


def test_a_lock_pauses_it_and_stops_the_clock_of_a_wait(simrun):
    supervisor = "supervisor = {boot_s = 0, arming_s = 0, stopping_s = 0}\n"
    run = Run(simrun, 40, IDEAL, EXACT, PLACES, shift(laps=1), supervisor,
              supervise("SERVO_ON", 1), supervise("SERVO_OFF", 3), supervise("SERVO_ON", 5),
              supervise("SERVO_OFF", 9), supervise("SERVO_ON", 12))
    assert run.shift_time_s == approx(15 + 1 + 2 + 3, abs=0.15)


@pytest.mark.parametrize("at_s", [0, 2, 6], ids=["at the start", "driving", "waiting"])
def test_another_commander_ends_it(simrun, at_s):
    run = Run(simrun, 30, IDEAL, PLACES, shift(), event("Drive", at_s, speed_mps=-1))
    assert times_of(run, ENDED) == [at_s] and run.said("another commander took the motor")
    assert run.speed_mps[-1] == approx(-1)


@pytest.mark.parametrize("key, values", [
    ("places.pick[0]", [5, 12.5]), ("places.drop.y", [0, 4]), ("places.drop", [[20, 0], [3, 3]]),
    ("shift.stops[0].wait_s", [0, 3]), ("shift.stops[1].payload_kg", [0, 40]),
    ("charger.until_percent", [31, 33])])
def test_places_waits_and_payloads_can_be_swept(simrun, key, values):
    scenario = write(simrun, 90, robot(30.5, 50), PLACES, shift(), charger())
    assert_cases_equal_single_runs(simrun, scenario, key, values)
    with simrun.open("sweep.h5") as sweep:
        assert len(set(sweep["summary/energy_j"][:])) == 2


def test_an_event_can_move_a_place(simrun):
    run = Run(simrun, 30, IDEAL, EXACT, PLACES, shift(laps=1),
              event("SetParameter", 1, key="places.drop[0]", value=14))
    assert run.final_x_m == approx(14, abs=0.002)


@pytest.mark.parametrize("seed", range(8))
def test_energy_is_conserved_over_a_random_shift_with_charging(simrun, seed):
    draw = random.Random(seed).uniform
    places = {name: [draw(-30, 30), draw(-30, 30)] for name in ("dock", "a", "b")}
    stops = [dict(at=name, wait_s=draw(0, 15), payload_kg=draw(0, 80), extra_load_w=draw(0, 100))
             for name in ("a", "b", "dock")[:2 + seed % 2]]
    day = simrun.summary(write(
        simrun, 7200, robot(90, draw(10, 60), regen_fraction=draw(0, 1), drag_area_m2=0.5),
        f"places = {toml(places)}\nenvironment.incline_percent = {draw(-3, 3)}\n",
        shift(*stops, speed_mps=draw(1, 3)),
        charger(power_w=draw(200, 500), until_percent=draw(70, 99), below_percent=50)))
    assert day["charges"] >= 2 and day["laps"] >= 10 and day["battery_empty_s"] is None
    spent_j = sum(day[f"{name}_j"] for name in (
        "rolling", "air", "slope", "kinetic", "brakes", "drive_loss", "auxiliary", "extra_load"))
    assert day["charged_j"] + day["energy_j"] == approx(spent_j, rel=1e-9)
    last = day["final_soc_percent"]
    stored_j = 36 * (last - 90) * (40 + 0.1 * (last + 90) / 2)
    assert day["charged_j"] == approx(spent_j + stored_j + day["battery_loss_j"], rel=1e-4)


@pytest.mark.parametrize("text, words", [
    (PLACES + shift(dict(at="pik")), "shift.stops[0].at: unknown place 'pik'; did you mean"),
    (PLACES + shift(dict(at="pick", via=["door"])), "shift.stops[0].via[0]: unknown place"),
    (shift(), "name it in [places]"),
    (robot() + PLACES + shift() + charger(at="plug"), "charger.at: unknown place 'plug'"),
    (robot() + PLACES + shift() + charger(below_percent=60), "must be below until_percent"),
    (robot() + PLACES + shift() + "charger.at = 'dock'", "needs current_a or power_w"),
    (PLACES + shift(dict(at="pick"), dict(at="pick")), "no length and no waits"),
    (PLACES + "shift.stops = []", "needs at least one stop"),
    (PLACES + shift(laps=1.5), "shift.laps: must be a whole number"),
    ("places = {pick = [1], drop = [1, 2]}\n" + shift(), "places.pick: must have 2 entries"),
    ("places = {pick = {x = 1}, drop = [1, 2]}\n" + shift(), "places.pick: must be [x, y]"),
    ("places.pick = 'there'\n" + shift(), "places.pick: "),
    (f"places.{'p' * 33} = [0, 0]\n" + shift(), "the name must have from 1 to 32 bytes"),
    ("".join(f"places.p{n} = [0, 0]\n" for n in range(65)) + shift(), "at most 64 entries"),
], ids=lambda value: "" if "=" in value else value)
def test_bad_shifts_are_refused_by_name(simrun, text, words):
    assert words in simrun.refusal(write(simrun, 1, text))


@pytest.mark.parametrize("text, key", [
    (PLACES, "places"),
    (PLACES + shift(dict(at="pick", wait_s=1, payload_kg=5)), "shift.stops[0].payload_kg"),
    (robot() + PLACES + shift(dict(at="pick", extra_load_w=5), laps=1),
     "shift.stops[0].extra_load_w"),
], ids=["places", "payload", "load"])
def test_keys_without_effect_are_warned_of(simrun, text, key):
    assert f"{key}: has no effect" in simrun(write(simrun, 1, text), "--no-log").stderr
