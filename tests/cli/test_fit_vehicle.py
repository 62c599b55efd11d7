"""`simrun fit vehicle`, on trips of known vehicles that an independent integrator has driven."""
import math
import tomllib

import numpy as np
import pytest

PACK = """[battery]
initial_soc_percent = 70
[pack]
chemistry = "LFP"
nominal_v = 400
capacity_ah = 300
"""
VAN_BASE = PACK + "[drivetrain]\nmass_kg = 2000\nmotor_heat_capacity_j_k = 1e5\n"
VAN = dict(mass_kg=2000, rolling_resistance=0.011, drag_area_m2=1.3, efficiency=0.9,
           regen_fraction=0.6, auxiliary_w=450, rolling_rise_per_k=0.012, heating_w_per_k=120)
ROBOT_BASE = PACK + "[drivetrain]\nmass_kg = 60\ntrack_width_m = 0.7\nefficiency = 0.7\n"
ROBOT = dict(mass_kg=60, rolling_resistance=0.07, efficiency=0.7, regen_fraction=1,
             skid_resistance=0.55, track_width_m=0.7, skid_fade_radius_m=2,
             copper_loss_w_per_n2=8e-4)
HEADINGS = ["time_s", "speed_mps", "grade_percent", "yaw_rate_rad_s", "ambient_temp_c",
            "pack_power_w"]


def drive(vehicle, seed, top_mps, ambient_c=20, top_rad_s=0, seconds=240):
    """Rows of HEADINGS, twice a second, along smooth curves whose derivatives are exact."""
    key = {"drag_area_m2": 0, "auxiliary_w": 0, "rolling_rise_per_k": 0, "heating_w_per_k": 0,
           "skid_resistance": 0, "track_width_m": 0, "skid_fade_radius_m": math.inf,
           "copper_loss_w_per_n2": 0, **vehicle}
    time_s = np.arange(0, seconds, 0.5)
    fast, slow, hills, turns = 2 * np.pi / np.random.default_rng(seed).uniform(
        [25, 90, 50, 15], [40, 160, 90, 25])
    speed = top_mps * (0.3 * np.sin(fast * time_s / 2)**2 + 0.7 * np.sin(slow * time_s / 2)**2)
    accel = top_mps * (0.3 * fast * np.sin(fast * time_s) + 0.7 * slow * np.sin(slow * time_s)) / 2
    grade, yaw = 0.03 * np.sin(hills * time_s), top_rad_s * np.sin(turns * time_s)
    weight_n, angle = key["mass_kg"] * 9.80665, np.arctan(grade)
    rolling = key["rolling_resistance"] * (1 + key["rolling_rise_per_k"] * (20 - ambient_c))
    density = 1.2 * 293.15 / (273.15 + ambient_c)
    force_n = (key["mass_kg"] * accel + weight_n * (rolling * np.cos(angle) + np.sin(angle))
               + density * key["drag_area_m2"] * speed**2 / 2)
    radius_m = speed / np.maximum(abs(yaw), 1e-12)
    skid_n = (key["skid_resistance"] * weight_n * np.cos(angle)
              / (1 + radius_m / key["skid_fade_radius_m"]))
    wheel_w = force_n * speed + skid_n * abs(yaw) * key["track_width_m"] / 2
    power_w = (np.where(wheel_w > 0, wheel_w / key["efficiency"],
                        wheel_w * key["regen_fraction"] * key["efficiency"])
               + key["copper_loss_w_per_n2"] * (force_n**2 + skid_n**2) + key["auxiliary_w"]
               + key["heating_w_per_k"] * max(18 - ambient_c, 0))
    return np.c_[time_s, speed, 100 * grade, yaw, np.full_like(time_s, ambient_c), power_w]


def save(simrun, name, rows, headings=HEADINGS):
    lines = (",".join(f"{value:.6f}" for value in row) for row in rows)
    return simrun.write(name, "\n".join([",".join(headings), *lines]))


def van_trips(simrun):
    return [save(simrun, f"{seed}.csv", drive(VAN, seed, top_mps, ambient_c))
            for seed, (top_mps, ambient_c) in enumerate([(12, 20), (30, 19), (14, -5), (28, 4)])]


def fit(simrun, *arguments, base=VAN_BASE):
    done = simrun("fit", "vehicle", *arguments, "--base", simrun.write("base.toml", base),
                  "-o", "fitted.toml")
    return tomllib.loads(simrun.read("fitted.toml").decode())["drivetrain"], done


def refusal(simrun, *arguments, base=VAN_BASE):
    return simrun.refusal("fit", "vehicle", *arguments, "--base", simrun.write("base.toml", base),
                          "-o", "fitted.toml")


def replay(simrun, trip):
    simrun.write("s.toml", f'extends = ["base.toml", "fitted.toml"]\n[profile]\nfile = "{trip}"\n'
                 'yaw_rate = "yaw_rate_rad_s"\nambient = "ambient_temp_c"\n'
                 'measured_power = "pack_power_w"\n')
    with simrun.log("s.toml", "--set", "log.every_s=100") as run:
        return dict(run["summary"].attrs)


def terms(fitted):
    return {key: value for key, value in fitted.items() if not key.startswith("fitted_")}


def test_a_van_is_recovered_and_gains_no_term_that_it_lacks(simrun):
    fitted, done = fit(simrun, *van_trips(simrun))
    assert done.stderr == ""
    assert fitted.pop("max_accel_mps2") > 1
    expected = {key: value for key, value in VAN.items() if key != "mass_kg"}
    assert terms(fitted) == pytest.approx({**expected, "air_density_temp_c": 20}, rel=0.03)
    assert (fitted["fitted_min_temp_c"], fitted["fitted_max_temp_c"]) == (-5, 20)
    other = save(simrun, "other.csv", drive(VAN, 9, 20, 10))
    assert abs(replay(simrun, other)["energy_error_percent"]) < 0.3


def test_a_skid_steered_robot_is_recovered(simrun):
    trips = [save(simrun, f"{seed}.csv", drive(ROBOT, seed, top_mps, top_rad_s=top_rad_s))
             for seed, (top_mps, top_rad_s) in enumerate([(1.5, 0), (0.1, 0.8), (1.5, 0.3)])]
    fitted, _ = fit(simrun, *trips, base=ROBOT_BASE)
    for key in ("rolling_resistance", "skid_resistance", "skid_fade_radius_m",
                "copper_loss_w_per_n2"):
        assert fitted[key] == pytest.approx(ROBOT[key], rel=0.06), key
    assert "track_width_m" not in fitted

    # Without a width, one is assumed, and the power of a turn is still right.
    fitted, _ = fit(simrun, *trips, base=ROBOT_BASE.replace("track_width_m = 0.7\n", ""))
    assert "track_width_m" in fitted
    assert abs(replay(simrun, trips[1])["energy_error_percent"]) < 1


def test_what_the_trips_cannot_show_stays_as_in_the_base(simrun):
    # A steady crawl on the flat shows one number, and nothing of drag or braking.
    rows = [(time_s, 1, 600) for time_s in range(100)]
    trip = save(simrun, "crawl.csv", rows, ["time_s", "speed_mps", "pack_power_w"])
    fitted, done = fit(simrun, trip, base=VAN_BASE + "drag_area_m2 = 1\nregen_fraction = 0.5\n")
    assert terms(fitted) == pytest.approx(
        {"rolling_resistance": (600 * 0.85 - 0.6) / (2000 * 9.80665)}, rel=0.01)
    assert "drag_area_m2            1           held as in the base" in done.stdout
    assert "one trip is too little" in done.stderr


def test_a_kept_key_is_not_fitted_and_a_payload_counts(simrun):
    trips = [save(simrun, f"{seed}.csv", drive({**VAN, "mass_kg": 2000 + payload_kg}, seed, 25))
             for seed, payload_kg in enumerate([0, 900])]
    fitted, _ = fit(simrun, *trips, "--payload", 0, "--payload", 900, "--keep", "efficiency",
                    base=VAN_BASE + "efficiency = 0.9\n")
    assert "efficiency" not in fitted
    assert fitted["rolling_resistance"] == pytest.approx(0.011, rel=0.02)


def test_trips_that_are_held_out_are_replayed_but_not_fitted(simrun):
    trips = van_trips(simrun)
    alone, _ = fit(simrun, *trips)
    rows = drive(VAN, 7, 15, 30)
    rows[:, -1] *= 1.1
    other = save(simrun, "other.csv", rows)
    assert fit(simrun, *trips, "--validate", other)[0] == alone
    assert fit(simrun, *trips, other, "--hold-out")[0] == alone
    with simrun.open("fitted.fit.h5") as record:
        reported = dict(record["trips/4"].attrs)
    assert reported["held_out"] and reported["energy_error_percent"] == pytest.approx(-9.1, abs=1)
    run = replay(simrun, other)
    for key in "energy_error_percent", "rms_power_error_w":
        assert reported[key] == pytest.approx(run[key], rel=1e-6)


def test_a_loggers_export_fits_like_the_clean_table(simrun):
    trips = [drive(VAN, seed, top_mps) for seed, top_mps in enumerate([12, 30])]
    clean, _ = fit(simrun, *(save(simrun, f"{n}.csv", rows) for n, rows in enumerate(trips)))
    headings = ["Time [s]", "Velocity [km/h]", "Slope [%]", "Battery Voltage [V]",
                "Battery Current [A]", "Heating Power [kW]", "AirCon Power [kW]"]
    for number, rows in enumerate(trips):
        time_s, speed, grade, _, _, power_w = rows.T
        heating_kw, volts = 1 + np.sin(time_s), 400 - time_s / 10
        save(simrun, f"{number}.csv", np.c_[
            time_s + 50, 3.6 * speed, grade, volts, -(power_w + 1500 * heating_kw) / volts,
            heating_kw, heating_kw / 2], headings)
    exported, done = fit(simrun, "0.csv", "1.csv")
    assert terms(exported) == pytest.approx(terms(clean), rel=0.01)
    assert "negative discharges (detected)" in done.stdout


def test_limits_of_the_base_are_blamed_for_what_they_cause(simrun):
    trips = van_trips(simrun)
    _, done = fit(simrun, *trips, base=VAN_BASE + "max_power_w = 45000\n")
    assert "limits of the base" in done.stderr and "cannot follow its profile" in done.stderr
    small = VAN_BASE.replace("initial_soc_percent = 70", "initial_soc_percent = 0.3")
    assert "cannot finish this trip" in refusal(simrun, *trips, base=small)


@pytest.mark.parametrize("table, flags, problem", [
    ("time_s,speed_mps\n0,0\n1,1\n2,1\n3,0", [], "--power, or two with --voltage and --current"),
    ("time_s,speed_mps,power_w\n0,0,1\n1,1,1", [], "needs 4 rows"),
    ("time_s,speed_mps,power_w\n0,0,1\n2,1,1\n1,1,1\n3,0,1", [], "t.csv:4"),
    ("time_s,speed_mps,power_w\n0,0,1\n1,0,1\n2,0,1\n3,0,1", [], "never moves"),
    ("time_s,speed_mps,power_w\n0,0,0\n1,1,0\n2,1,0\n3,0,0", [], "0 throughout"),
    ("time_s,speed_mps,power_w\n0,0,1\n1,999,1\n2,1,1\n3,0,1", [], "no speed of a trip"),
    ("time_s,rpm,power_w\n0,0,1\n1,1,1\n2,1,1\n3,0,1", [], "in rpm"),
    ("time_s,speed_mps,power_w,grade\n0,0,1,1\n1,1,1,1\n2,1,1,1\n3,0,1,1", [], "--grade-unit"),
    ("time_s,speed_mps,power_w\n0,0,1\n1,1,1\n2,1,1\n3,0,1", ["--hold-out"], "two or more"),
    ("time_s,speed_mps,power_w\n0,0,1\n1,1,1\n2,1,1\n3,0,1", ["--keep", "x"], "efficiency"),
])
def test_a_bad_trip_is_refused(simrun, table, flags, problem):
    assert problem in refusal(simrun, simrun.write("t.csv", table), *flags)


def test_power_in_the_wrong_unit_writes_nothing(simrun):
    trips = [save(simrun, f"{seed}.csv", drive(VAN, seed, 20) / [1, 1, 1, 1, 1, 1000])
             for seed in range(2)]
    assert "cannot follow the trips" in refusal(simrun, *trips)


def test_a_bad_base_is_refused_and_never_overwritten(simrun):
    trip = save(simrun, "t.csv", drive(VAN, 0, 10))
    assert "--base" in simrun.refusal("fit", "vehicle", trip, "-o", "f.toml")
    assert "[drivetrain]" in refusal(simrun, trip, base=PACK)
    assert "thermel" in refusal(simrun, trip, base=VAN_BASE + "[thermel]\nx = 1\n")
    simrun.write("fitted.toml", VAN_BASE)
    assert "part of the base" in refusal(simrun, trip, base='extends = "fitted.toml"')
    assert "`simrun fit vehicle`" in simrun.refusal("fit", "battery", trip, "--base", "b")


def test_the_report_shows_each_trip(simrun):
    hostile = save(simrun, "<b>$x$.csv", drive(VAN, 5, 20))
    fit(simrun, *van_trips(simrun)[:2], "--validate", hostile)
    simrun("report", "fitted.fit.h5")
    page = simrun.read("fitted.fit.html").decode()
    assert page.count("<figure") == 4 and "Mean error in energy, held out" in page
    assert "&lt;b&gt;$x$.csv" in page and "<b>" not in page.partition("<script>")[0]


def test_a_trip_that_lacks_the_columns_of_the_others_is_named(simrun):
    bare = save(simrun, "bare.csv", drive(VAN, 7, 20)[:, [0, 1, 5]],
                ["time_s", "speed_mps", "pack_power_w"])
    _, done = fit(simrun, *van_trips(simrun), "--validate", bare)
    for column in ["yaw rate", "slope", "ambient temperature"]:
        assert f"bare.csv has no {column}, unlike other trips" in done.stderr
    assert done.stderr.count("unlike other trips") == 3


def test_a_skidding_vehicle_is_not_quietly_compared_without_its_turns(simrun):
    trip = save(simrun, "trip.csv", drive(ROBOT, 1, 1, top_rad_s=0.5, seconds=20))
    scenario = simrun.write("s.toml", f'{ROBOT_BASE}skid_resistance = 0.55\n[profile]\n'
                            f'file = "{trip}"\nmeasured_power = "pack_power_w"\n')
    hint = "name their column as profile.yaw_rate"
    assert hint not in simrun("run", scenario, "--set", "profile.yaw_rate=yaw_rate_rad_s").stderr
    assert hint in simrun("run", scenario).stderr
