"""A run or a sweep says so when it leaves the data that its cell or vehicle was fitted to."""
import pytest
from pytest import approx

# It gains 1 m/s and 100 W each second, from 2 cells of 50 V and 1 Ah in parallel.
CART = """duration_s = 12
battery = {model = "circuit", initial_soc_percent = 50, cells_in_parallel = 2}
cell = {capacity_ah = 1, ocv_v = [49.999, 50], resistance_ohm = 0, min_voltage_v = 30, \
max_voltage_v = 55}
drivetrain = {mass_kg = 100, rolling_resistance = 0, efficiency = 1}
event = [{at_s = 0, send = "Drive", speed_mps = 8}, {at_s = 10, send = "Drive", speed_mps = 0}]
"""


@pytest.mark.parametrize("setting, time_s, words", [
    ("cell.fitted_min_temp_c=25", 0, "temperature is 20 degC, and the data of the cell's fit go "
                                     "down to 25 degC"),
    ("cell.fitted_max_temp_c=17", 0, "up to 17 degC"),
    ("cell.fitted_discharge_c_rate=5", 5.5, "up to 10 A"),
    ("cell.fitted_charge_c_rate=0", 10, "down to 0 A"),
    ("drivetrain.fitted_min_temp_c=25", 0, "ambient temperature is 20 degC"),
    ("drivetrain.fitted_max_temp_c=10", 0, "up to 10 degC"),
    ("drivetrain.fitted_max_speed_mps=4", 4.4, "up to 4 m/s"),
    ("drivetrain.fitted_max_power_w=300", 3.3, "up to 300 W")])
def test_each_limit_is_named_once(simrun, setting, time_s, words):
    arguments = simrun.write("s.toml", CART), "--set", setting
    fitted = "cell" if setting.startswith("cell") else "vehicle"
    assert simrun.summary(*arguments)[f"{fitted}_out_of_range_s"] == approx(time_s, abs=0.015)
    done = simrun(*arguments, "--no-log")
    assert done.stderr.count("fitted_range") == 1 and words in done.stderr
    assert f"note  the {fitted} left the range" in done.stdout


def test_a_run_within_the_range_is_quiet(simrun):
    done = simrun(simrun.write("s.toml", CART), "--set", "drivetrain.fitted_max_speed_mps=7.5")
    assert "note" not in done.stdout and "fitted_range" not in done.stderr


def test_a_sweep_counts_the_cases_that_leave_the_range_of_a_shipped_cell(simrun):
    done = simrun("sweep", simrun.write("s.toml", """duration_s = 1
pack = {chemistry = "LFP", nominal_v = 24, capacity_ah = 5}
sweep.vary."environment.ambient_temp_c" = [-30, 0, 20, 60]
"""))
    assert "the cell left the range of the data that it was fitted to in 2 of 4" in done.stdout


def test_a_limit_may_be_given_by_the_sweep_alone(simrun):
    sweep = "sweep.vary.'drivetrain.fitted_max_power_w' = [9, 9000]"
    scenario = simrun.write("s.toml", CART + sweep)
    assert "fitted to in 1 of 2 cases" in simrun("sweep", scenario).stdout
