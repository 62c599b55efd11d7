"""Charging, against closed forms for a pack with a straight curve and one resistance."""
import math

import numpy as np
import pytest
from pytest import approx

from driving import Run, event, write

# The pack rests at 40 V + 0.1 V for each percent, and holds 36 C for each percent.
PACK = """battery = {model = "circuit", initial_soc_percent = %g%s}
cell = {capacity_ah = 1, ocv_v = [40, 50], resistance_ohm = 0.2, min_voltage_v = 30, \
max_voltage_v = 50, heat_capacity_j_k = 500}
thermal.battery_cooling_per_s = 0
environment.ambient_temp_c = 20
"""
STEP_S = 0.0101


def bare(soc=20):
    return PACK % (soc, ", idle_current_a = 0")


def driven(soc=20, auxiliary_w=0):
    return PACK % (soc, "") + f"drivetrain = {{mass_kg = 50, auxiliary_w = {auxiliary_w}}}\n"


either_plant = pytest.mark.parametrize("pack", [bare, driven])


@either_plant
def test_constant_current_takes_the_charge_over_the_current(simrun, pack):
    run = Run(simrun, 400, pack(), "charger.efficiency = 0.8\n",
              event("StartCharging", 10, current_a=5, until_percent=60))
    assert run.charging_s == approx(40 * 36 / 5, abs=STEP_S) and run.charges == 1
    assert run.current_a[1001:29000] == approx(-5)
    assert run.final_soc_percent == approx(60, abs=0.002) and run.min_soc_percent == 20
    assert run.charged_j == approx(40 * 36 * (44 + 5 * 0.2), rel=1e-4)
    assert run.energy_j[-1] == approx(-run.charged_j)
    assert run.charger_loss_j == approx(run.charged_j / 4)
    assert run.battery_temp_c[-1] == approx(20 + 5 ** 2 * 0.2 * 288 / 500, abs=0.001)


@either_plant
@pytest.mark.parametrize("volts", [50, 48])
def test_constant_voltage_tapers_exponentially(simrun, pack, volts):
    # 10 A drops 2 V, so the taper begins 20 % short of the charger's voltage. Its time constant
    # is 0.2 ohm times 360 F, and 18 of those 20 % take ln(10) of that.
    knee = (volts - 42) * 10
    run = Run(simrun, 500, pack(), f"charger = {{current_a = 10, voltage_v = {volts}}}\n",
              event("StartCharging", until_percent=knee + 18))
    knee_s = (knee - 20) * 3.6
    assert run.charging_s == approx(knee_s + 72 * math.log(10), abs=0.05)
    tapering = (run.time_s > knee_s + 1) & (run.time_s < run.charging_s)
    assert run.voltage_v[tapering] == approx(volts) and run.voltage_v.max() <= volts + 1e-9
    assert -run.current_a[tapering] == approx(10 * np.exp((knee_s - run.time_s[tapering]) / 72),
                                              rel=1e-3)


@either_plant
def test_the_lowest_of_power_current_and_the_cells_limit_holds(simrun, pack):
    run = Run(simrun, 30, pack(), "charger.power_w = 200\n", event("StartCharging", current_a=9),
              event("StartCharging", 10, current_a=3),
              event("SetParameter", 20, key="cell.max_charge_a", value=2))
    assert (run.voltage_v * run.current_a)[1:1001] == approx(-200)
    assert run.current_a[1002:2001] == approx(-3) and run.current_a[2001:] == approx(-2)
    assert run.charges == 1


def test_the_vehicles_load_takes_its_share_of_the_charger(simrun):
    run = Run(simrun, 20, driven(auxiliary_w=90), event("StartCharging", current_a=5),
              event("StopCharging", 10))
    assert run.current_a[3:1001] == approx(90 / run.voltage_v[3:1001] - 5, rel=1e-5)
    assert run.charging_s == 10 and run.energy_j[-1] + run.charged_j == approx(90 * 20)
    assert run.balance_error_percent == approx(0, abs=1e-8)


def test_a_charger_heats_the_pack_with_its_share_of_the_loss(simrun):
    run = Run(simrun, 50, bare(), "charger = {efficiency = 0.5, pack_heat_fraction = 0.25}\n",
              event("StartCharging", power_w=100))
    assert run.battery_temp_c[-1] == approx(20 + (run.battery_loss_j + 0.25 * 100 * 50) / 500)


def test_charging_waits_outside_its_window_and_still_feeds_the_loads(simrun):
    run = Run(simrun, 60, driven(auxiliary_w=50), "charger.min_temp_c = 25\n",
              event("StartCharging", current_a=5),
              event("SetParameter", 30, key="charger.min_temp_c", value=0))
    assert run.said("charging waits") and run.soc_percent[3000] == approx(20)
    assert run.final_soc_percent > 23 and run.charging_s == 60


def test_charging_stops_heating_at_the_top_of_its_window(simrun):
    run = Run(simrun, 100, bare(), "charger.max_temp_c = 21\n",
              event("StartCharging", current_a=10))
    assert run.max_battery_temp_c == approx(21, abs=0.001)
    assert run.final_soc_percent == approx(20 + 25 * 10 / 36, abs=0.005)  # 20 W take 25 s


def test_an_empty_pack_works_again_and_keeps_its_first_time(simrun):
    run = Run(simrun, 200, driven(1, 100), event("Drive", 30, speed_mps=1),
              event("StartCharging", 40, current_a=10, until_percent=5),
              event("Drive", 70, speed_mps=1))
    assert run.battery_empty_s == approx(36 * 40.05 / 101.3, abs=0.05)
    assert run.distance_m[7000] == 0 and run.distance_m[-1] > 30
    assert run["MotorLock"]["is_locked"].tolist() == [1, 0, 1]
    assert run.balance_error_percent == approx(0, abs=1e-8)


def test_a_mission_and_health_recover_with_the_pack(simrun):
    run = Run(simrun, 20, driven(0), "mission = {}\nhealth = {}\n",
              event("StartCharging", 5, current_a=10))
    states = run["MissionStatus"]["state"]
    assert states.max() == 4 and states[-1] == 0  # from ERROR to IDLE
    reports = [report["components"].tobytes() for report in run["SystemHealth"]]
    assert any(b"empty" in report for report in reports) and b"empty" not in reports[-1]


@pytest.mark.parametrize("keys, why", [
    ("charger = {current_a = 5, voltage_v = 45}", "rests at 48 V"),
    ("charger.power_w = 40", "auxiliary_w takes 50 W"),
])
def test_a_charger_that_cannot_reach_its_goal_is_warned_of(simrun, keys, why):
    write(simrun, 1, driven(auxiliary_w=50), keys + "\n", event("StartCharging", until_percent=80))
    warning = simrun("s.toml", "--no-log").stderr
    assert "can never reach until_percent = 80" in warning and why in warning


def test_a_taper_that_falls_short_ends_and_says_so(simrun):
    run = Run(simrun, 700, bare(), "charger.voltage_v = 45\n", event("StartCharging", current_a=10))
    assert run.charging_s == approx(36 + 72 * math.log(10 / 0.01), abs=0.1)
    assert run.said("ends at 50.0 %, short of until_percent = 100")


@pytest.mark.parametrize("text, words", [
    ("charger.current_a = 5\n", "charger: needs a [pack]"),
    (event("StartCharging", current_a=5), "event[0]: needs a [pack]"),
    (bare() + event("StartCharging"), "event[0]: needs current_a or power_w"),
    (bare() + "charger.min_temp_c = 50\n", "charger.min_temp_c: must be below"),
    (bare() + event("ExtraLoad", power_w=5), "needs a [drivetrain]"),
])
def test_bad_chargers_and_loads_are_refused(simrun, text, words):
    assert words in simrun.refusal(write(simrun, 1, text))


def test_an_extra_load_has_its_own_line_only_where_it_is_used(simrun):
    run = Run(simrun, 10, driven(auxiliary_w=30), event("ExtraLoad", 2, power_w=100),
              event("ExtraLoad", 4, power_w=50), event("ExtraLoad", 7, power_w=0))
    assert (run.extra_load_j, run.auxiliary_j, run.energy_j[-1]) == approx((350, 300, 650))
    plain = Run(simrun, 1, driven())
    assert not {"extra_load_j", "charges", "laps", "min_soc_percent"} & set(vars(plain))


@pytest.mark.parametrize("change", [
    event("Payload", 5, mass_kg=30),
    event("SetParameter", 5, key="drivetrain.payload_kg", value=30)], ids=["message", "key"])
def test_mass_that_joins_on_the_move_brings_its_kinetic_energy(simrun, change):
    run = Run(simrun, 10, driven(), event("Drive", speed_mps=2), change)
    assert run.kinetic_j == approx(50 * 2 ** 2 / 2)
    assert run.rolling_j == approx(0.015 * 9.80665 * (50 * 8 + 80 * 10))
    assert run.balance_error_percent == approx(0, abs=1e-8)


def test_the_speed_at_the_start_is_a_source_in_the_balance(simrun):
    run = Run(simrun, 5, driven(), "vehicle.speed_mps = 3\n")
    assert run.kinetic_j == approx(-225) and run.balance_error_percent == approx(0, abs=1e-8)
