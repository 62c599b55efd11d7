"""Commands, options, exit statuses, and scenarios made of several files."""
import json
import os
import random
import tomllib

import pytest

from samples import CYCLE, PROFILE, SEQUENCE, settings, write_sweep

TOO_FAR = '[[expect]]\nsummary = "final_x_m"\nmin = 1\n'


def resolved(simrun, *arguments):
    return tomllib.loads(simrun.log(*arguments)["scenario"].asstr()[()])


def request_at(time_s):
    return f'[[event]]\nat_s = {time_s}\nsend = "ThermalRequest"\n'


def test_run_prints_its_checks_and_writes_to_results(simrun, ramp):
    done = simrun(ramp)
    assert done.stderr == "" and done.stdout.count("\npass ") == 2
    assert simrun.files() == ["results/ramp.h5"]
    assert simrun("run", ramp).stdout == done.stdout


def test_no_log_writes_nothing(simrun, ramp):
    summary = simrun.summary(ramp)
    assert (summary["ticks"], summary["route_time_s"]) == (600, None)
    assert list(simrun.folder.iterdir()) == []


def test_failed_check_gives_status_1_and_a_complete_log(simrun):
    file = simrun.write("s.toml", SEQUENCE + TOO_FAR)
    assert "FAIL  final_x_m >= 1  (0.7)" in simrun(file, status=1).stdout
    assert simrun.open("results/s.h5").attrs["status"] == "complete"
    done = simrun(file, "--json", status=1)
    assert json.loads(done.stdout)["final_x_m"] == pytest.approx(0.7) and "FAIL" in done.stderr


def test_failed_case_gives_status_1(simrun):
    grid = '[sweep.vary]\n"event[0].steps[0].speed_rpm" = [100, 200]\n'
    log = simrun.log("sweep", simrun.write("s.toml", SEQUENCE + TOO_FAR + grid), status=1)
    assert log["passed"][:].tolist() == [False, True]


def test_warnings_go_to_standard_error(simrun):
    file = simrun.write("s.toml", SEQUENCE + request_at(9))
    done = simrun(file, "--json", "--set", "motor.max_rpm=50")
    assert json.loads(done.stdout)["final_x_m"] == pytest.approx(0.25)
    assert "s.toml:7: event[1]" in done.stderr and "past the end" in done.stderr
    assert done.stderr.count("warning: ") >= 2


def test_check_judges_every_file_and_runs_none(simrun, ramp):
    done = simrun("check", simrun.write("bad.toml", "[batery]"), ramp,
                  write_sweep(simrun, "route"), status=2)
    assert "bad.toml:1" in done.stderr
    assert "600 ticks" in done.stdout and "114 cases" in done.stdout
    simrun("check", *ramp.parent.glob("*.toml"))
    assert not (simrun.folder / "results").exists()


@pytest.mark.parametrize("command", [[], ["run"], ["check"], ["sweep"]], ids=str)
def test_help_has_examples(simrun, command):
    assert "Examples:\n  simrun " in simrun(*command, "--help").stdout


@pytest.mark.parametrize("line, cause", [
    ("", "Usage"), ("swep route.toml", "sweep"), ("run", "FILE"), ("absent.toml", "absent.toml"),
    ("route.toml --jsn", "--jsn"), ("route.toml --no-log -o a.h5", "--no-log"),
    ("route.toml --set duration_s", "KEY=VALUE"), ("route.toml --set event[9].at_s=1", "3 entries"),
    ("route.toml --set battery.resistance=1", "resistance_ohm"),
    ("route.toml --set a..b=1", "not a key"), ("route.toml -o route.toml", ".h5"),
    ("sweep route.toml --case 114", "0 to 113"), ("sweep route.toml --case -1", "0 to 113"),
    ("sweep route.toml --jobs 0", "--jobs"), ("sweep route.toml --lanes avx3", "avx2"),
    ("sweep route.toml --case 0 --lanes avx3", "avx2")])
def test_bad_usage(simrun, line, cause):
    write_sweep(simrun, "route")
    assert cause in simrun.refusal(*line.split())


def test_set_equals_an_edit(simrun):
    edited = SEQUENCE.replace("= 100", "= 250").replace("duration_us = 500_000", "duration_s = 2")
    changes = settings("event[0].steps[0].speed_rpm=1", "event[0].steps[0].speed_rpm=250",
                       "event[0].steps[1].duration_s=2", "battery.model=power_law")
    assert (simrun.summary(simrun.write("a.toml", SEQUENCE), *changes)
            == simrun.summary(simrun.write("b.toml", edited)) != simrun.summary("a.toml"))


def test_later_bases_win_and_the_file_wins_over_all(simrun):
    simrun.write("a.toml", 'name = "a"\nduration_s = 1\nvehicle = { x_m = 1, y_m = 1 }')
    simrun.write("b.toml", "duration_s = 2\nvehicle.y_m = 2")
    top = resolved(simrun, simrun.write("c.toml", 'extends = ["a.toml", "b.toml"]\nduration_s = 3'))
    assert (top["name"], top["duration_s"]) == ("c", 3)
    assert (top["vehicle"]["x_m"], top["vehicle"]["y_m"]) == (1, 2)


def test_paths_start_at_the_file_that_names_them(simrun):
    simrun.write("data/cycle.csv", CYCLE)
    simrun.write("data/drive.toml", PROFILE)
    simrun.write("bases/middle.toml", 'extends = "../data/drive.toml"')
    summary = simrun.summary(simrun.write("runs/top.toml", 'extends = "../bases/middle.toml"'))
    assert (summary["duration_s"], summary["distance_m"]) == pytest.approx((6, 4 + 12 + 2))


def test_a_diamond_counts_its_base_once(simrun):
    simrun.write("base.toml", "duration_s = 5\n" + request_at(1))
    simrun.write("left.toml", 'extends = "base.toml"\nduration_s = 6\n' + request_at(2))
    simrun.write("right.toml", 'extends = "./base.toml"\n' + request_at(3))
    top = resolved(simrun, simrun.write("top.toml", 'extends = ["left.toml", "right.toml"]'))
    assert [event["at_s"] for event in top["event"]] == [1, 2, 3] and top["duration_s"] == 6


@pytest.mark.parametrize("seed", range(8))
def test_events_are_read_as_another_toml_parser_reads_them(simrun, seed):
    pick = random.Random(seed).choice
    tables = iter(["[motor]", "[battery]", "[thermal]", "[vehicle]", "[autopilot]"])
    text = "duration_s = 1\nname = '''\n[[event]]\n[[event]]\n'''\n"
    for number in range(40):
        text += pick(["[[event]]"] * 6 + ["  [[event]]", "[[ event ]]", "[[event]] # [[event]]"])
        text += f'\nat_s = 0\nsend = "MotorSequence"\ncmd_id = {number}\n'
        for speed in range(pick([1, 2, 7])):
            text += next(tables, "") if pick(range(25)) == 0 else ""
            text += f"\n[[event.steps]]\nspeed_rpm = {speed}\nduration_s = 1\n"
    assert resolved(simrun, simrun.write("s.toml", text))["event"] == tomllib.loads(text)["event"]


def test_faults_in_bases_are_placed_there(simrun):
    simrun.write("a.toml", 'extends = "b.toml"\nduration_s = 1')
    simrun.write("b.toml", '\nextends = "a.toml"')
    assert "b.toml:2: extends: these form a cycle: a.toml -> b.toml -> a.toml" in \
        simrun.refusal("a.toml")
    simrun.write("b.toml", "[motor]\n\nmax_rpm = -1")
    assert "b.toml:3: motor.max_rpm" in simrun.refusal("a.toml")


def test_scenario_from_a_pipe(simrun):
    reader, writer = os.pipe()
    os.write(writer, SEQUENCE.encode())
    os.close(writer)
    assert simrun.summary("/dev/stdin", stdin=reader)["ticks"] == 300
    os.close(reader)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_scenario_saved_on_windows(simrun, encoding):
    text = "# 20 °C\n" + SEQUENCE
    saved = simrun.write("saved.toml", text.replace("\n", "\r\n").encode(encoding))
    assert simrun.summary(saved) == simrun.summary(simrun.write("clean.toml", text))


@pytest.mark.parametrize("name, distance_m, duration_s", [
    ("udds", 11_990.4, 1369), ("wltc_3b", 23_266.3, 1800), ("trip_with_grade", 3414.8, 300)])
def test_published_cycles(simrun, shared, name, distance_m, duration_s):
    file = simrun.write("cycle.toml", f"[profile]\nfile = '{shared}/data/cycles/{name}.csv'")
    summary = simrun.summary(file)
    assert summary["distance_m"] == pytest.approx(distance_m, rel=1e-3)
    assert summary["duration_s"] == duration_s
