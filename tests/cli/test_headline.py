"""A run or a sweep begins with what happened, and gives everyday units beside its values."""
import re

import pytest

# The ideal pack follows dV/dt = -I R, so at 1 A it loses its 3.6 V in 3.6 / R seconds.
PACK = """[battery]
max_voltage_v = 13.6
min_voltage_v = 10
resistance_ohm = 0.0001
idle_current_a = 1
current_coefficient = 0
"""
THIN = "[log]\nevery_s = 100\nmessages = []\n"
ROBOT = 'extends = "simrun:delivery_robot"\nduration_s = 20\n'
DRIVE = '[[event]]\nsend = "MotorSequence"\nsteps = [{ speed_rpm = 100, duration_s = 9000 }]\n'


def printed(simrun, text, *settings, status=0):
    options = [f"--set={setting}" for setting in settings]
    return simrun(simrun.write("s.toml", text), "--no-log", *options, status=status).stdout


def headline(*arguments, **options):
    return printed(*arguments, **options).splitlines()[0]


def test_a_run_that_finishes(simrun):
    # 100 rpm is 1 m/s, and 3,600 s take a tenth of the pack's 36,000 s.
    assert headline(simrun, "duration_s = 3600\n" + PACK + DRIVE) == (
        "Finished after 1 h 0 min and 3.60 km, with the pack at 90.0 %.")


def test_an_empty_pack_comes_first(simrun):
    line = headline(simrun, "duration_s = 4000\n" + PACK, "battery.resistance_ohm=0.00096")
    assert line == "Pack empty at 1 h 2 min. The run ended after 1 h 6 min."  # 3,750 s


@pytest.mark.parametrize("limits, verdict", [
    ([9], "Its check passed."), ([1], "Its check failed."), ([9, 9], "Both checks passed."),
    ([9, 9, 9], "All 3 checks passed."), ([1, 9, 1], "2 of 3 checks failed.")])
def test_the_checks_are_counted(simrun, limits, verdict):
    checks = "".join(f"[[expect]]\nsignal = 'x_m'\nmax = {limit}\n" for limit in limits)
    line = headline(simrun, "duration_s = 2\n" + DRIVE + checks, status=int(1 in limits))
    assert line.endswith(f"%. {verdict}")


@pytest.mark.parametrize("stop, start", [
    ("signal = 'x_m'\nat_least = 2.495", "Stopped by a condition (x_m >= 2.495) after 2.5 s and"),
    ("signal = 'x_m'\nat_least = 999", "Pack empty at 36 s. The run ended after 50 s"),
    ("when = 'battery_empty_s'",
     'Pack empty at 36 s. Stopped by a condition (when = "battery_empty_s") after 36 s')])
def test_a_stop_condition_is_named_only_if_it_ended_the_run(simrun, stop, start):
    text = f"duration_s = 50\n{PACK}{DRIVE}[[stop]]\n{stop}\n"
    assert headline(simrun, text, "battery.resistance_ohm=0.1").startswith(start)


@pytest.mark.parametrize("settings, start", [
    (["environment.incline_percent=20", "environment.surface_friction=0.1"], "Stalled at "),
    (["environment.incline_percent=-20", "environment.surface_friction=0.1"], "Ran away downhill"),
    (["environment.ambient_temp_c=70"], "Overheated at ")])
def test_a_vehicle_in_trouble_is_not_called_finished(simrun, settings, start):
    assert headline(simrun, ROBOT + DRIVE, *settings).startswith(start)


def test_a_profile_that_is_not_followed(simrun):
    simrun.write("fast.csv", "time_s,speed_mps\n0,0\n1,1.5\n20,1.5\n")
    line = headline(simrun, ROBOT + "profile.file = 'fast.csv'", "drivetrain.max_power_w=1")
    assert line.startswith("Could not follow its profile at ")


def test_a_route_that_is_given_up(simrun, ramp):
    line = simrun(ramp.with_name("supervisor.toml"), "--no-log").stdout
    assert line.startswith("Gave up its route at 11 s. The run ended after 40 s")


def test_what_an_empty_pack_ends_is_not_told_beside_it(simrun):
    route = "[[event]]\nsend = 'AutoDriveCommand'\nroute = [{ target_pos = [9000, 0] }]\n"
    done = simrun(simrun.write("s.toml", "duration_s = 50\n" + PACK + route), "--no-log",
                  "--set", "battery.resistance_ohm=0.1", "--set", "battery.stop_when_empty=true")
    assert "missed node" in done.stderr and done.stdout.startswith("Pack empty at 36 s. The run")


def test_released_names_and_columns_stay(simrun):
    file = simrun.write("s.toml", "duration_s = 1800\n" + PACK + THIN + DRIVE)
    summary = simrun.summary(file)
    _, ticks, *rows, wrote = simrun(file).stdout.splitlines()
    assert ticks == f"s: {summary.pop('ticks')} ticks, digest {summary.pop('digest')}"
    assert wrote == "wrote results/s.h5"
    assert [row[:39].rstrip() for row in rows] == [
        f"  {key:<24}{'-' if value is None else format(value, '.6g')}"
        for key, value in summary.items()]
    # The mean voltage is 13.51 V, so 1 A for half an hour is 6.755 Wh.
    beside = {row.split()[0]: row[40:] for row in rows if row[40:]}
    assert beside.pop("energy_j") in ("6.75 Wh", "6.76 Wh")
    assert beside == {"duration_s": "30 min 0 s", "distance_m": "1.80 km", "final_x_m": "1.80 km"}


@pytest.mark.parametrize("x_m, beside", [
    (999, ""), (1000, "1.00 km"), (9994, "9.99 km"), (9996, "10.0 km"), (-23_049, "-23.0 km"),
    (99_960, "100 km"), (1_234_000, "1234 km")])
def test_distances_have_three_digits(simrun, x_m, beside):
    out = printed(simrun, "duration_s = 0.01", f"vehicle.x_m={x_m}")
    assert re.search(r"final_x_m +\S+ *(.*)", out)[1] == beside


@pytest.mark.parametrize("duration_s, words", [
    (0.25, "250 ms"), (12.5, "12.5 s"), (59.99, "1 min 0 s"), (3599.4, "59 min 59 s"),
    (3599.6, "1 h 0 min")])
def test_times_carry_over_when_rounded(simrun, duration_s, words):
    assert f"after {words}," in headline(simrun, f"duration_s = {duration_s}\n" + PACK)


@pytest.mark.release_only
def test_a_large_log_says_its_size_and_the_advice_works(simrun, ramp):
    longer = (ramp, "--set", "duration_s=4000", "-o", "big.h5")
    size, *advice = re.search(r"the log takes (\S+) MB; to thin it, set (.*) and (.*)\nwrote big",
                              simrun(*longer).stdout).groups()
    log = simrun.folder / "big.h5"
    assert float(size) == pytest.approx(log.stat().st_size / 1e6, abs=0.05)
    assert "the log takes" not in simrun(*longer, *(f"--set={key}" for key in advice)).stdout
    assert log.stat().st_size < 2e6


def test_a_sweep_begins_with_its_answer(simrun):
    file = simrun.write("s.toml", "duration_s = 1\n[[expect]]\nsummary = 'final_x_m'\nmin = 1500\n"
                        "[sweep.vary]\n'vehicle.x_m' = [500, 2000, 3000]\n")
    out = simrun("sweep", file, status=1).stdout
    assert out.startswith("2 of 3 cases passed") and "\ns: digest " in out
    assert re.search(r"final_x_m +500( +\S+){3} +3000  500 m to 3.00 km\n", out)
    out = simrun("sweep", file, "--set", "sweep.smallest=vehicle.x_m").stdout
    assert out.startswith("The smallest vehicle.x_m that passes in every case is 2000")
