"""A failed `simrun test` names what changed since the baseline, then the largest effects."""
import shutil
from xml.etree import ElementTree

import pytest

BASELINE = "results/baselines/a.toml"
SETTINGS = BASELINE + ".settings"
# 100 rpm is 1 m/s.
DRIVE = '[[event]]\nsend = "MotorSequence"\nsteps = [{ speed_rpm = 100, duration_s = 10 }]\n'
PLAIN = "duration_s = 10\n" + DRIVE
FASTER = PLAIN.replace("100", "150")
LOW = "battery.initial_soc_percent = 25\n"  # so that a shift charges after its first lap
CYCLE = "time_s,speed_mps\n0,0\n5,2\n10,0\n"


def record(simrun, text=PLAIN):
    return simrun("test", simrun.write("a.toml", text), "--update").stdout


def report(simrun, text=None, *options):
    """The lines between the verdict and the totals of a failed test."""
    if text is not None:
        simrun.write("a.toml", text)
    out = simrun("test", "a.toml", *options, status=1).stdout
    return [line.strip() for line in out.splitlines()[1:-1]]


def causes(simrun, text=None):
    lines = report(simrun, text)
    assert lines[0] == "changed since the baseline:"
    return lines[1:lines.index("largest effects:")]


def test_the_cause_comes_first_and_then_a_few_effects(simrun):
    record(simrun)
    brief = report(simrun, FASTER, "--junit", "out.xml")
    assert brief[:3] == ["changed since the baseline:",
                         "event[0].steps[0].speed_rpm: 100 -> 150  (a.toml:4)", "largest effects:"]
    assert "summary distance_m: 10 -> 15 (+5 m, +50 %)" in brief
    whole = report(simrun, None, "--all")
    assert brief == [*whole[:9], f"and {len(whole) - 9} more, which --all lists"]
    failure, = ElementTree.fromstring(simrun.read("out.xml")).iter("failure")
    assert [line.strip() for line in failure.text.splitlines()] == whole


def test_a_key_that_is_added_or_removed_has_both_values(simrun):
    record(simrun, PLAIN + "[battery]\nresistance_ohm = 0.2\n")
    assert causes(simrun, PLAIN + "[environment]\nambient_temp_c = 30\nincline_percent = 0\n") == [
        "battery.resistance_ohm: 0.2 -> 0.5", "environment.ambient_temp_c: 20.0 -> 30  (a.toml:6)"]


def test_a_key_in_a_file_that_is_extended(simrun):
    simrun.write("parts/middle.toml", "extends = '../base.toml'\n")
    simrun.write("base.toml", "[vehicle]\nmps_per_rpm = 0.01\nx_m = 1\n")
    record(simrun, "extends = 'parts/middle.toml'\nvehicle.x_m = 5\n" + PLAIN)
    simrun.write("parts/middle.toml", "extends = '../base.toml'  # a comment is no cause\n")
    simrun.write("base.toml", "[vehicle]\nmps_per_rpm = 0.02\nx_m = 2  # overridden\n")
    assert causes(simrun) == ["vehicle.mps_per_rpm: 0.01 -> 0.02  (base.toml:2)"]


def test_keys_that_follow_from_the_changed_one_are_not_blamed(simrun):
    robot = PLAIN + "[drivetrain]\nmass_kg = 99\n[pack]\nchemistry = 'LFP'\n"
    robot += "nominal_v = 48\ncapacity_ah = "
    record(simrun, robot + "30")
    assert causes(simrun, robot + "20") == ["pack.capacity_ah: 30 -> 20  (a.toml:10)"]


def test_an_input_file_but_not_its_line_ends(simrun):
    simrun.write("cycles/town.csv", CYCLE)
    record(simrun, "profile.file = 'cycles/town.csv'\n")
    simrun.write("cycles/town.csv", CYCLE.replace("5,2", "5,3"))
    assert causes(simrun) == ["the contents of cycles/town.csv"]
    simrun.write("cycles/town.csv", CYCLE.replace("\n", "\r\n"))
    assert causes(simrun, "profile.file = 'cycles/town.csv'\nvehicle.x_m = 1") == [
        "vehicle.x_m: 0.0 -> 1  (a.toml:2)"]


def test_a_changed_check_is_the_cause_of_its_failure(simrun):
    check = PLAIN + "[[expect]]\nsignal = 'x_m'\nmax = "
    record(simrun, check + "11")
    assert report(simrun, check + "9")[1:] == ["expect[0].max: 11 -> 9  (a.toml:7)",
                                               "FAIL  x_m <= 9  (10)"]


def edit(simrun, name, old, new):
    text = simrun.read(name).decode()
    assert old in text
    simrun.write(name, text.replace(old, new))


def test_a_change_in_the_program_is_not_blamed_on_the_scenario(simrun):
    record(simrun)
    edit(simrun, BASELINE, "final_y_m = 0.0", "final_y_m = 1.0")
    assert report(simrun)[0] == "no key or input file changed since the baseline"
    edit(simrun, SETTINGS, "max_rpm = 6000", "max_rpm = 5000")
    assert report(simrun)[:2] == [
        "no key or input file changed since the baseline, but simrun's defaults did:",
        "motor.max_rpm: 5000 -> 6000"]


def test_a_value_near_zero_does_not_pass_for_a_large_effect(simrun):
    record(simrun, "vehicle.y_m = 1e-9\n" + PLAIN)
    lines = report(simrun, "vehicle.y_m = 1e-8\n" + PLAIN.replace("100", "101"), "--all")
    assert [line for line in lines if line.startswith("summary")][-1].startswith("summary final_y")


def test_where_a_shift_happens_to_end_is_no_large_effect(simrun, ramp):
    day = ramp.with_name("warehouse_sizing.toml")
    record(simrun, f"extends = '{day}'\nexpect = []\nduration_s = 300\n" + LOW)
    lines = report(simrun, f"extends = '{day}'\nexpect = []\nduration_s = 330\n" + LOW, "--all")
    names = [line.split()[1] for line in lines if line.startswith("summary")]
    incidental = [name for name in names if name.startswith(("energy_j", "final_x", "final_y"))]
    assert "energy_j:" in incidental and names[-len(incidental):] == incidental


def test_a_percentage_changes_by_points(simrun):
    record(simrun, "battery.initial_soc_percent = 80\nduration_s = 0.01\n")
    lines = report(simrun, "battery.initial_soc_percent = 40\nduration_s = 0.01\n")
    assert any("final_soc_percent" in line and line.endswith("(-40 points)") for line in lines)


def test_a_released_baseline_passes_and_gains_causes_without_being_rewritten(simrun, ramp):
    released = (ramp.parents[1] / "results/baselines/ramp.toml").read_bytes()
    simrun.write("results/baselines/ramp.toml", released)
    file = simrun.write("scenarios/ramp.toml", ramp.read_text())
    simrun("test", file)
    edit(simrun, file, "120", "121")
    out = simrun("test", file, status=1).stdout
    assert "what changed is not known" in out and "--update" in out and "largest effects" in out
    shutil.copy(ramp, simrun.folder / file)
    assert "wrote results/baselines/ramp.toml.settings" in simrun("test", file, "--update").stdout
    assert simrun.read("results/baselines/ramp.toml") == released
    edit(simrun, file, "120", "121")
    assert "speed_rpm: 120 -> 121" in simrun("test", file, status=1).stdout


@pytest.mark.parametrize("old, new, reason", [
    ('digest = "', 'digest = "0', "written for another baseline"),
    ("format = 1", "format = 2", "only format 1"), ("[given]", "<<<<<<< HEAD", "not valid TOML"),
    ("[files]", "files = 1", "files")])
def test_settings_that_cannot_be_trusted_fail_nothing_and_blame_nothing(simrun, old, new, reason):
    record(simrun)
    good = simrun.read(SETTINGS)
    edit(simrun, SETTINGS, old, new)
    simrun("test", "a.toml")
    first = report(simrun, FASTER)[0]
    assert first.startswith("what changed is not known") and reason in first
    record(simrun)
    assert simrun.read(SETTINGS) == good


def test_update_leaves_settings_that_still_hold(simrun):
    record(simrun)
    edit(simrun, SETTINGS, "\n", "\r\n")
    assert "wrote" not in record(simrun, "# reworded\nlog.every_s = 1\n" + PLAIN)
