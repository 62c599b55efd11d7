"""`simrun report` on sweeps."""
import random
import shlex

import h5py
import pytest

from simrun import open_sweep
from simrun.report.sweep.heat_maps import axes_for
from simrun.report.sweep.study import Study

pytestmark = pytest.mark.release_only  # the work is Python's, whatever the build

RPM = '"event[0].steps[0].speed_rpm"'
DRIVE = """duration_s = 1
[[event]]
send = "MotorSequence"
steps = [{ speed_rpm = 100, duration_s = 1 }]
"""
CHECK = '[[expect]]\nsummary = "distance_m"\nmax = 2.5\n'


def test_failing_and_worst_cases(simrun, report):
    simrun.write("s.toml", f'{DRIVE}{CHECK}[sweep.vary]\n{RPM} = [100, 400, 300]\n'
                 '"battery.min_voltage_v" = [10, 13]\n')
    simrun("sweep", "s.toml", "-o", "it's $1.h5", status=1)
    page = report("it's $1.h5")
    assert "1 of 6 cases passed. 3 did not finish." in page.text
    assert "0 ✗ fail distance_m <= 2.5 2 -1.50 m" in page.inside["tr"]
    commands = [shlex.split(code) for code in page.inside["code"] if code.startswith("simrun")]
    failing, worst = [2, 4], [2, 4, 0]
    assert commands == [["simrun", "replay", "it's $1.h5", "--case", str(case)]
                        for case in failing + worst]
    assert page.text.count("could not be run") == 3
    assert "by itself" in simrun.refusal("report", "it's $1.h5", "it's $1.h5")


def test_names_and_a_check_that_never_happens(simrun, report):
    simrun.write("s.toml", 'duration_s = 1\n[[event]]\nsend = "AutoDriveCommand"\n'
                 'route = [{ target_pos = [9, 0] }]\n[[expect]]\nsummary = "route_time_s"\n'
                 'max = 5\n[sweep.vary]\n"event[0].mode" = ["Eco", "Performance"]\n')
    simrun("sweep", "s.toml", "-o", "s.h5", status=1)
    page = report("s.h5")
    assert {"Eco", "Performance"} <= set(page.inside["text"])
    assert "never happened" in page.text and "Heat maps" not in page.inside["h2"]


def test_values_off_any_grid(simrun, report):
    simrun.write("s.toml", f'{DRIVE}[sweep.vary]\n"vehicle.x_m" = {list(range(20))}\n'
                 f'{RPM} = {list(range(20))}\n')
    simrun("sweep", "s.toml", "-o", "s.h5")
    draw = random.Random(1)
    with h5py.File(simrun.folder / "s.h5", "r+") as file:
        for column in file["parameters"].values():
            column[:] = [value + draw.random() for value in column[:]]
    page = report("s.h5")
    assert "are binned" in page.text and "Heat maps" in page.inside["h2"]
    assert "Distance: 0.190 m, the highest" in page.text


def test_one_case(simrun, report):
    simrun("sweep", simrun.write("s.toml", f"{DRIVE}[sweep.vary]\n{RPM} = [5]"), "-o", "s.h5")
    assert "nothing to plot" in report("s.h5").text


def test_a_case_that_broke_off_is_rerun_by_the_program_that_reports(simrun):
    simrun.write("s.toml", f'{DRIVE}[sweep.vary]\n"battery.current_exponent" = [1.6, 400]')
    simrun("sweep", "s.toml", "-o", "s.h5", status=1)
    (simrun.folder / "governor").symlink_to(simrun.command[0])
    simrun.launched_as(simrun.folder / "governor")("report", "s.h5")
    page = simrun.read("s.html").decode()
    assert "governor replay s.h5 --case 1" in page and "simrun replay" not in page


# The vehicle ends at x_m + rpm / 100: the table gives that a variance of 1, the draws one of 4.
def test_a_short_table_crossed_with_draws(simrun, report):
    simrun.write("cases.csv", f"{RPM},vehicle.y_m\n100,0\n300,1\n")
    simrun.write("s.toml", f'{DRIVE}[sweep]\nfile = "cases.csv"\nsamples = 50\n'
                 'vary = { "vehicle.x_m" = { normal = [0, 2] } }\n')
    simrun("sweep", "s.toml", "-o", "s.h5")
    with open_sweep(simrun.folder / "s.h5") as sweep:
        study = Study(sweep)
    drawn, tabled = axes_for(study, study.summaries["final_x_m"])
    assert drawn.key == "vehicle.x_m" and len(drawn.levels) == 7
    assert study.effect(tabled, study.summaries["final_x_m"]).share == pytest.approx(
        1 / (1 + drawn.values.var()))
    assert axes_for(study, study.summaries["distance_m"])[1] is drawn
    assert "Heat maps" in report("s.h5").inside["h2"]


def test_columns_that_change_together_make_no_heat_map(simrun, report):
    simrun.write("cases.csv", f"{RPM},vehicle.y_m\n100,0\n300,1\n")
    simrun("sweep", simrun.write("s.toml", f'{DRIVE}[sweep]\nfile = "cases.csv"'), "-o", "s.h5")
    assert "Heat maps" not in report("s.h5").inside["h2"]


def test_a_sizing_sweep_leads_with_its_answer(simrun, report):
    simrun.write("s.toml", f"{DRIVE}{CHECK}[sweep]\nlargest = {RPM}\n"
                 f"[sweep.vary]\n{RPM} = [100, 200, 300]\n")
    simrun("sweep", "s.toml", "-o", "s.h5")
    page = report("s.h5")
    assert page.text.startswith("Verdict Answered")
    with open_sweep(simrun.folder / "s.h5") as sweep:
        assert "200" in sweep.answer_text and sweep.answer_text in page.text
    assert "At 300 rpm, the check “distance_m <= 2.5” fails in 1 of 1 case." in page.text
    assert {"Answer: 200 rpm", "Required: 100 %"} <= set(page.inside["text"])
    assert "95 % interval" not in page.text  # nothing is drawn at random


# The vehicle ends at x_m + rpm / 100. The hypercube puts one start into each tenth of 0 to 1 m.
@pytest.mark.parametrize("limit_m, status, lead, rows", [
    (2.5, 0, "Largest that passes 100 rpm", ["100 rpm 10 of 10 100 % 72.2 to 100 % largest",
                                             "200 rpm 5 of 10 50.0 % 23.7 to 76.3 %"]),
    (1.5, 1, "Largest that passes none", ["100 rpm 5 of 10 50.0 % 23.7 to 76.3 %",
                                          "200 rpm 0 of 10 0 % 0 to 27.8 %"])])
def test_sizing_gives_the_rates_of_the_worst_combination(simrun, report, limit_m, status, lead,
                                                         rows):
    simrun.write("s.toml", f"""{DRIVE}[[expect]]
summary = "final_x_m"
max = {limit_m}
[sweep]
largest = {RPM}
samples = 10
sampling = "latin_hypercube"
[sweep.vary]
"vehicle.mps_per_rpm" = [0.001, 0.01]
{RPM} = [100, 200]
"vehicle.x_m" = {{ uniform = [0, 1] }}
""")
    simrun("sweep", "s.toml", "-o", "s.h5", status=status)
    page = report("s.h5")
    assert page.inside["dl"][0].startswith(lead)
    assert {*rows, "vehicle.mps_per_rpm = 0.001 200 rpm"} <= set(page.inside["tr"])
    assert {"Worst combination", "95 % interval"} <= set(page.inside["text"])


# The charger feeds the load of 20 or 40 W for 36 s, and fills the pack with the rest.
def test_energy_used_counts_what_a_charger_gave(simrun):
    simrun.write("s.toml", """duration_s = 36
drivetrain.mass_kg = 50
pack = { chemistry = "LFP", nominal_v = 24, capacity_ah = 10 }
battery.initial_soc_percent = 50
charger.current_a = 5
event = [{ send = "StartCharging" }]
sweep.vary."drivetrain.auxiliary_w" = [20, 40]""")
    simrun("sweep", "s.toml", "-o", "s.h5")
    with open_sweep(simrun.folder / "s.h5") as sweep:
        first = Study(sweep).outcomes[0].in_everyday_unit()
    assert first.label == "Energy used (Wh)" and first.values == pytest.approx([0.2, 0.4])
