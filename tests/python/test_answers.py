"""What the first screen of a page says, and in which units."""
import math
import random
import re

import numpy as np
import pytest

import simrun as api
from simrun.report import markup, units
from simrun.report.comparison.changes import Change
from simrun.report.run import places, shift, verdict

pytestmark = pytest.mark.release_only  # the work is Python's, whatever the build

VEHICLE = """drivetrain = { mass_kg = 50, auxiliary_w = 100 }
pack = { chemistry = "LFP", nominal_v = 24, capacity_ah = 2 }
"""
SHIFT = VEHICLE + """duration_s = 600
log.every_s = 0.5
battery.initial_soc_percent = 50
charger = { at = "dock", current_a = 10, below_percent = 42, until_percent = 48 }
[places]
dock = { latitude = 0, longitude = 0 }
"<i>far" = { latitude = 0, longitude = 0.0001 }
near = [5, 5]
[shift]
speed_mps = 1
laps = 5
stops = [{ at = "<i>far", wait_s = 20 }, { at = "near", wait_s = 10 }]
"""


@pytest.mark.parametrize("value, unit, text", [
    (4277668, "J", "1.19 kWh"), (3599000, "J", "1.00 kWh"), (-7200, "J", "-2.00 Wh"),
    (12, "J", "12.0 J"), (23004, "m", "23.0 km"), (999.4, "m", "999 m"), (999.6, "m", "1.00 km"),
    (28800, "s", "8 h 0 min"), (20859, "s", "5 h 47 min"), (3599.7, "s", "1 h 0 min"),
    (59.7, "s", "1 min 0 s"), (22.08, "s", "22.1 s"), (-90, "s", "-1 min 30 s"),
    (9.996, "degC", "10.0 °C"), (-5.51761e-10, "%", "≈ 0 %"), (-0.0, "A", "0 A"),
    (1316, "", "1,316"), (math.nan, "m", "–"), (math.inf, "m", "infinite")])
def test_everyday_units(value, unit, text):
    assert units.quantity(value, unit) == text


def test_three_digits_read_back_within_half_a_per_cent():
    draw = random.Random(1)
    for _ in range(2000):
        value = draw.choice([-1, 1]) * 10 ** draw.uniform(-12, 15)
        assert float(units.significant(value).replace(",", "")) == pytest.approx(
            value, rel=0.005, abs=0)


def test_a_failed_check_shows_why_it_failed():
    assert verdict.checked_value(3.0004, "m/s", passed=False) == "3.0004 m/s"
    assert verdict.checked_value(4277668, "J", passed=True) == "4,277,668 J (1.19 kWh)"


@pytest.mark.parametrize("key, before, after, text", [
    ("distance_m", 200, 150, "−25.0 %"), ("max_motor_temp_c", 1, 4, "+3.00 K"),
    ("final_soc_percent", 40, 30, "−10.0 points"), ("slope_j", -3600, 3600, "+2.00 Wh"),
    ("charges", 0, 2, "+2"), ("balance_error_percent", 1e-10, 9e-10, "same"),
    ("battery_empty_s", math.nan, 5, "new")])
def test_a_change_is_a_share_where_that_means_something(key, before, after, text):
    assert Change(key, before, after, False).text == text


@pytest.mark.parametrize("count, is_folded", [(10, False), (11, True)])
def test_a_long_table_folds_and_keeps_its_rows(count, is_folded):
    html = markup.table(["n"], [[row] for row in range(count)])
    assert ("<details>" in html) == is_folded and html.count("<td") == count


# Standing with a load of 100 W for 180 s takes 5 Wh.
def test_a_run_answers_in_a_sentence_and_tiles_that_have_values(simrun, report):
    simrun(simrun.write("s.toml", VEHICLE + "duration_s = 180"), "-o", "s.h5")
    page = report("s.h5")
    assert page.text.startswith("Verdict Finished In 3 min 0 s, the vehicle used 5.00 Wh and ended")
    assert "Energy used 5.00 Wh" in page.inside["div"] and "–" not in page.inside["dd"]
    assert "Speed (m/s)" not in page.inside["text"] and "Speed 0 m/s" in page.text


@pytest.mark.parametrize("settings, words", [
    ("duration_s = 2400", "The pack ran out at 2"),
    ("""duration_s = 5
environment = { incline_percent = 30, surface_friction = 0.1 }
event = [{ send = "MotorSequence", steps = [{ speed_rpm = 100, duration_s = 5 }] }]""",
     "The vehicle stalled at "),
    ("""duration_s = 5
environment = { incline_percent = -30, surface_friction = 0.1 }
event = [{ send = "Drive", speed_mps = 1 }]""", "The vehicle ran away downhill at "),
    ("""duration_s = 5
event = [{ send = "AutoDriveCommand", route = [{ target_pos = [90, 0], timeout_s = 2 }] }]""",
     "The vehicle gave up its route at 2")])
def test_a_mishap_comes_first(simrun, settings, words):
    simrun(simrun.write("s.toml", VEHICLE + settings), "-o", "s.h5")
    with api.open_run(simrun.folder / "s.h5") as run:
        tone, _, detail = verdict.verdict_of(run)
    assert tone == "unsure" and detail.startswith(words)


PLAN = 'send = "TrajectoryPlan", points = [{ t = 0 }, { t = 4, pose.position = [2, 0, 0] }]'
TAKE_OVER = '{ at_s = 1, send = "Drive", speed_mps = 1 }'


@pytest.mark.parametrize("settings, words", [
    (f"event = [{{ {PLAN} }}, {TAKE_OVER}]", "gave up its plan at 1 s."),
    (f'event = [{{ send = "DrivingBoardMotorMessage", distance_to_go = 9 }}, {TAKE_OVER}]',
     "gave up a drive at 1 s."),
    (f'profile.file = "p.csv"\nevent = [{TAKE_OVER}]', "gave up its profile at 1 s."),
    ('event = [{ at_s = 1, send = "ExtraLoad", power_w = 9000 }]', "overloaded at 1 s."),
    ('environment.ambient_temp_c = -5\nbattery.initial_soc_percent = 50\ncharger.current_a = 1\n'
     'event = [{ at_s = 1, send = "StartCharging" }]', "held up at 1 s.")])
def test_the_terminal_and_the_page_tell_of_the_same_mishap(simrun, settings, words):
    simrun.write("p.csv", "time_s,speed_mps\n0,0\n5,1\n")
    file = simrun.write("s.toml", f"{VEHICLE}duration_s = 5\n{settings}")
    out = simrun(file, "-o", "s.h5").stdout
    with api.open_run(simrun.folder / "s.h5") as run:
        tone, _, detail = verdict.verdict_of(run)
    assert words in out.splitlines()[0].lower() and words in detail and tone == "unsure"


def test_what_an_empty_pack_ends_is_not_told_beside_it(simrun, report):
    route = 'event = [{ send = "AutoDriveCommand", route = [{ target_pos = [9000, 0] }] }]'
    done = simrun(simrun.write("s.toml", VEHICLE + route), "-o", "s.h5", "--set", "duration_s=300",
                  "--set", "battery.initial_soc_percent=15")
    page = report("s.h5")
    assert "missed node" in done.stderr and "gave up its route" not in page.text
    assert page.text.startswith("Verdict Finished The pack ran out at ")
    assert "% which it could not give" in page.text


def test_a_log_without_warnings_does_not_vouch_for_the_run(simrun):
    simrun(simrun.write("s.toml", VEHICLE + "duration_s = 1\nlog.messages = []"), "-o", "s.h5")
    with api.open_run(simrun.folder / "s.h5") as run:
        assert "The log keeps no warnings" in verdict.verdict_of(run)[2]


# 24 V and 1 Ah cannot give 100 W for 1,200 s, which is 33 Wh.
def test_a_sized_pack_that_runs_out_is_not_simply_the_answer(simrun, report):
    simrun("sweep", simrun.write("s.toml", VEHICLE + """duration_s = 1200
expect = [{ summary = "max_battery_temp_c", max = 60 }]
sweep = { smallest = "pack.capacity_ah", vary = { "pack.capacity_ah" = [1, 4] } }"""), "-o", "s.h5")
    assert "The pack ran out in 1 passing case at that value" in report("s.h5").text


# 100 W for 3,000 s are 83 Wh, which only the largest of these packs holds.
def test_a_median_says_if_some_cases_have_no_value(simrun, report):
    simrun("sweep", simrun.write("s.toml", VEHICLE + """duration_s = 3000
sweep.vary."pack.capacity_ah" = [2, 3, 8]"""), "-o", "s.h5")
    assert re.search(r"Pack empty at, median [^,]*, in only 2 of 3 cases", report("s.h5").text)


def test_a_shift_accounts_for_all_its_time_and_maps_its_places(simrun, report):
    simrun(simrun.write("s.toml", SHIFT), "-o", "s.h5")
    with api.open_run(simrun.folder / "s.h5") as run:
        totals_s = {name: np.diff(spans).sum() for name, spans in shift.activities(run).items()}
        assert totals_s["Charging"] == pytest.approx(run.summary["charging_s"], abs=0.1)
        assert totals_s["Finished"] == pytest.approx(600 - run.summary["shift_time_s"], abs=0.02)
        dock, far, _ = places.places_of(run)
    assert sum(totals_s.values()) == pytest.approx(600)
    assert totals_s["Waiting"] == pytest.approx(5 * 30, abs=0.1)
    assert dock.is_charger and not far.is_charger
    assert (far.x_m, far.y_m) == pytest.approx((6378137 * np.radians(0.0001), 0), abs=1e-3)
    page = report("s.h5")
    assert page.inside["h2"][:2] == ["Verdict", "Shift"] and "did 5 laps" in page.text
    assert {"Waiting, 2 min 30 s", "<i>far", "near", "Charger"} <= set(page.inside["text"])


def test_a_comparison_leads_with_causes_and_the_largest_effects(simrun, report):
    simrun.write("s.toml", VEHICLE + 'profile = { file = "p.csv", speed = "speed_mps" }')
    simrun.write("p.csv", "time_s,speed_mps\n0,0\n36,0\n")
    simrun("s.toml", "-o", "old.h5")
    simrun.write("p.csv", "time_s,speed_mps\n0,0\n18,0\n36,0\n")
    simrun("s.toml", "-o", "new.h5", "--set", "drivetrain.auxiliary_w=50", "--set", "name=other")
    page = report("old.h5", "new.h5")
    assert page.text.startswith("Verdict Different Against A (old), B (new) changes "
                                "drivetrain.auxiliary_w from 100 to 50 and the file p.csv.")
    assert "Energy used −50.0 % 1.00 Wh → 0.500 Wh" in page.inside["div"]
    assert "Speed (m/s)" not in page.inside["text"]
