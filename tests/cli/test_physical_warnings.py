"""A vehicle or a bench that does not do what it is asked to says so, once, and why."""
import pytest

# 100 kg on 40 V and 25 Ah; 100 rpm are 1 m/s.
CART = """
battery = {model = "circuit", cells_in_series = 10, cells_in_parallel = 10}
cell.ocv_v = [4, 4]
drivetrain.mass_kg = 100
"""
STOP_WHEN_EMPTY = 'stop=[{when="battery_empty_s"}]'
CRUISE = "time_s,mps\n0,0\n4,2\n100,2\n"


def run(simrun, scenario, *settings):
    """The summary, and what went to standard error."""
    options = [word for setting in settings for word in ("--set", setting)]
    done = simrun(simrun.write("run.toml", scenario), *options, "-o", "out.h5")
    with simrun.open("out.h5") as log:
        return dict(log["summary"].attrs), done.stderr


def follow(simrun, table, *settings):
    simrun.write("cycle.csv", table)
    return run(simrun, CART + 'profile.file = "cycle.csv"', *settings)


def drive(simrun, rpm, *settings):
    return run(simrun, CART + 'duration_s = 30\n[[event]]\nsend = "MotorSequence"\n'
               f"steps = [{{speed_rpm = {rpm}, duration_s = 30}}]", *settings)


def bench(simrun, rows, *settings):
    simrun.write("load.csv", "time_s,current_a\n" + rows)
    return run(simrun, 'battery = {model = "circuit", initial_soc_percent = 50}\n'
               'profile = {file = "load.csv", current = "current_a"}', *settings)


@pytest.mark.parametrize("stop", [STOP_WHEN_EMPTY, 'stop=[{signal="soc_percent", at_most=50}]'])
@pytest.mark.parametrize("duration_s, planned_s", [(60, 60), (500, 100)])
def test_a_stop_misses_the_rest_of_the_profile(simrun, stop, duration_s, planned_s):
    summary, _ = follow(simrun, CRUISE, "cell.capacity_ah=0.001", stop, f"duration_s={duration_s}")
    assert summary["duration_s"] < 50
    assert summary["profile_missed_s"] == pytest.approx(planned_s - summary["duration_s"], abs=0.02)


def test_a_short_duration_misses_nothing(simrun):
    summary, said = follow(simrun, CRUISE, "duration_s=10")
    assert summary["profile_missed_s"] == 0 and said == ""


@pytest.mark.parametrize("grade, slope, warnings", [(0, 0.05, 0), (2, 0.02, 1)])
def test_only_a_real_grade_takes_the_place_of_the_slope(simrun, grade, slope, warnings):
    table = f"time_s,mps,grade (%)\n0,0,{grade}\n5,1,{grade}\n10,2,{grade}\n"
    summary, said = follow(simrun, table, "environment.incline_percent=5")
    assert summary["slope_j"] == pytest.approx(980.665 * 10 * slope / (1 + slope**2)**0.5)
    assert said.count("incline_percent = 5 has no effect") == warnings


@pytest.mark.parametrize("rows, setting, limit", [
    ("0,5\n9,5\n20,5", "cell.max_discharge_a=2", "max_discharge_a limits the discharge to 2 A"),
    ("0,2.01\n9,0", "cell.max_discharge_a=2", "cell.max_discharge_a"),
    ("0,0\n9.5,2.01\n9.5,0\n20,0", "cell.max_discharge_a=2", "cell.max_discharge_a"),
    ("0,-5\n9,-5", "cell.max_charge_a=2", "cell.max_charge_a limits the charge to 2 A where 5 A"),
    ("0,-1\n9,-1", "battery.initial_soc_percent=100", "a full pack limits the charge to 0 A"),
    ("0,1\n9,1", "battery.initial_soc_percent=0", "an empty pack"),
    ("0,50\n9,50", "cell.min_voltage_v=3", "cell.min_voltage_v"),
    ("0,-50\n9,-50", "cell.max_voltage_v=4", "cell.max_voltage_v"),
    ("0,99\n9,99", "cell.min_voltage_v=0", "greatest power"),
])
def test_a_bench_names_the_limit_that_clips_it(simrun, rows, setting, limit):
    _, said = bench(simrun, rows, setting)
    assert limit in said and said.count("profile.current_scale") == 1


def test_a_bench_at_its_limits_is_silent(simrun):
    assert bench(simrun, "0,0\n3,2\n6,2\n6,-2\n900,1", "cell.max_discharge_a=2")[1] == ""


# With rolling resistance of 0.015, a slope of 20 % needs friction of 0.215 up and 0.185 down.
@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("incline, friction, warning", [
    (20, 0.21, "stalled"), (20, 0.22, None), (-20, 0.18, "runs away"), (-20, 0.19, None)])
def test_a_slope_beyond_the_grip(simrun, way, incline, friction, warning):
    _, said = drive(simrun, 100 * way, f"environment.incline_percent={incline * way}",
                    f"environment.surface_friction={friction}")
    assert said.count(warning) == len(said.splitlines()) == 1 if warning else said == ""


@pytest.mark.parametrize("setting", ["drivetrain.max_power_w=0", "cell.max_discharge_a=0"])
def test_a_stall_without_power(simrun, setting):
    assert drive(simrun, 100, setting)[1].count("stalled") == 1


@pytest.mark.parametrize("auxiliary_w, warnings", [(390, 0), (400, 1)])
def test_an_auxiliary_load_beyond_the_pack(simrun, auxiliary_w, warnings):
    _, said = drive(simrun, 100, "cell.max_discharge_a=1", f"drivetrain.auxiliary_w={auxiliary_w}")
    assert said.count("the pack can give 397.0 W") == warnings  # 10 A at 40 V less 0.3 V


def test_a_pack_that_is_cut_off_takes_no_charge(simrun):
    summary, said = follow(simrun, CRUISE, "cell.capacity_ah=0.001")
    assert "ends early: the pack is empty" in said
    assert summary["final_soc_percent"] == pytest.approx(0, abs=1e-9)
    assert summary["brakes_j"] > 150  # most of the 200 J at 2 m/s
    assert summary["range_km"] == pytest.approx(summary["distance_m"] / 1000)


def test_a_missed_profile_shows_the_speed_before_clamping(simrun):
    _, said = follow(simrun, CRUISE, "motor.max_rpm=100", "drivetrain.speed_tolerance_mps=0.499")
    assert "1.00 m/s where 1.50 m/s is asked for, which is above the motor's limit" in said


@pytest.mark.parametrize("least_percent, words", [(99, "power is derated"), (100, "running hot")])
def test_derating_is_announced_only_if_there_is_any(simrun, least_percent, words):
    _, said = drive(simrun, 100, "environment.ambient_temp_c=55",
                    f"protection.least_power_percent={least_percent}")
    assert words in said


def test_a_fault_that_ends_a_profile_is_named(simrun):
    _, said = follow(simrun, CRUISE, "environment.ambient_temp_c=70")
    assert "ends early: an over-temperature fault" in said


@pytest.mark.parametrize("text, home", [
    ("battery.capacity_ah = 5", "pack.capacity_ah or cell.capacity_ah?"),
    ("mass_kg = 5", "drivetrain.mass_kg?"),
    ("motor.resistance_ohm = 1",
     "pack.resistance_ohm or battery.resistance_ohm or cell.resistance_ohm?"),
    ("[motor]\nduration_s = 5", "duration_s, above the first table?"),
])
def test_a_key_in_the_wrong_table_is_pointed_home(simrun, text, home):
    assert f"did you mean {home}" in simrun.refusal(simrun.write("a.toml", text))
