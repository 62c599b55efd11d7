"""simrun test: baselines notice every change, say where it is, and are never lost or shared."""
import random
import re
import signal
import tomllib
from xml.etree import ElementTree

import pytest
import xxhash

FILE = "scenarios/a.toml"
BASELINE = "results/baselines/a.toml"
FAILING_CHECK = "[[expect]]\nsignal = 'x_m'\nmax = 1\n"


def drive(*steps, duration_s=10):
    """Steps are (rpm, ticks). 100 rpm is 1 m/s."""
    listed = ", ".join(f"{{ speed_rpm = {rpm}, duration_us = {ticks * 10_000} }}"
                       for rpm, ticks in steps or [(100, 1000)])
    return (f"duration_s = {duration_s}\n"
            f"[[event]]\nat_s = 0\nsend = 'MotorSequence'\nsteps = [{listed}]\n")


def record(simrun, text=drive()):
    simrun("test", simrun.write(FILE, text), "--update")
    return simrun.read(BASELINE).decode()


def retest(simrun, text, status=1):
    return simrun("test", simrun.write(FILE, text), "--all", status=status).stdout


@pytest.mark.release_only
def test_examples_match_their_baselines_from_any_folder(simrun, ramp):
    out = simrun("test", ramp.parent).stdout
    assert re.search(r"skip .*rover\.toml", out) and re.search(r"pass .*cooling_sweep", out)
    assert simrun.files() == []


def test_baseline_agrees_with_the_log(simrun):
    kept = tomllib.loads(record(simrun, drive((100, 104), (300, 1), (-50, 700), duration_s=100.07)))
    with simrun.log(FILE) as log:
        assert (kept["digest"], kept["ticks"]) == (log.attrs["digest"], 10_007)
        assert kept["messages"]["PhysicsTick"]["count"] == len(log["messages/PhysicsTick"])
        assert set(kept["signals"]) == set(log["signals"]) - {"time_s"}
        for name, rows in kept["signals"].items():
            column = log["signals"][name][:]
            for time_s, value, *extremes, short_hash in rows[1:]:
                end = round(time_s * 100)
                span = column[(end - 1) // kept["span_ticks"] * kept["span_ticks"]:end + 1]
                assert value == span[-1]
                assert (extremes or sorted([span[0], value])) == [span.min(), span.max()]
                assert xxhash.xxh3_128_hexdigest(span[1:].tobytes()).startswith(short_hash)


def test_size_does_not_grow_with_length(simrun):
    assert len(record(simrun, drive((100, 360_000), duration_s=3600))) < 20_000


@pytest.mark.parametrize("seed", range(5))
def test_one_tick_spike_is_placed_and_sized(simrun, seed):
    tick = random.Random(seed).randrange(1, 999)
    record(simrun)
    out = retest(simrun, drive((100, tick - 1), (107, 1), (100, 1000 - tick)))
    start, end = re.search(r"motor_rpm first differs between (\S+) and (\S+) s.*\+7 ", out).groups()
    assert float(start) < tick / 100 <= float(end) <= float(start) + 0.31
    assert "message MotorSequence" in out and "ambient_temp_c" not in out


def test_change_that_samples_and_extremes_miss(simrun):
    record(simrun, drive((100, 305), (200, 695)))
    out = retest(simrun, drive((100, 306), (200, 694)))
    assert "motor_rpm first differs between 3 and 3.3 s; its samples and extremes are" in out


def test_last_bit(simrun):
    record(simrun)
    out = retest(simrun, drive() + "[environment]\nambient_temp_c = 20.000000000000004")
    assert "ambient_temp_c first differs at 0 s; most at 0 s: 20 -> 20.000000000000004" in out


@pytest.mark.parametrize("duration_s", [4.44, 25])
def test_other_length_blames_no_signal(simrun, duration_s):
    record(simrun)
    out = retest(simrun, drive(duration_s=duration_s))
    assert f"ticks: 1000 -> {round(duration_s * 100)}" in out and "signal " not in out


def test_new_message_blames_no_other(simrun):
    record(simrun)
    out = retest(simrun, drive() + "[[event]]\nat_s = 1\nsend = 'ThermalRequest'")
    assert "message ThermalRequest: count 0 -> 1" in out and "PhysicsTick" not in out


WARMER = "[environment]\nambient_temp_c = 20.5\n[baseline]\n"


@pytest.mark.parametrize("table, blamed", [
    ("abs = 0.51", None), ("rel = 0.026", None), ("absolute = 0.26\nrelative = 0.0125", None),
    ("abs = 0.49", "0.49 allowed"), ("rel = 0.024", "signal ambient_temp_c"),
    ("abs = 1\nsignals.motor_temp_c.abs = 0", "signal motor_temp_c"),
    ("abs = 1\nsummary.max_motor_temp_c.abs = 0.1", "summary max_motor_temp_c"),
    ("signals.ambient_temp_c.abs = 1", "signal battery_temp_c")])
def test_tolerances(simrun, table, blamed):
    record(simrun)
    out = retest(simrun, drive() + WARMER + table, status=1 if blamed else 0)
    assert (blamed or "within tolerance") in out


@pytest.mark.parametrize("table, cause", [
    ("signals.xm.abs = 1", "x_m"), ("summary.energy.rel = 1", "energy_j"), ("abss = 1", "abs"),
    ("signal.x_m.abs = 1", "signals"), ("rel = -1", "-1"), ("signals.x_m = 1", "abs ="),
    ("signals.x_m.abs = nan", "finite")])
def test_bad_tolerances_are_refused(simrun, table, cause):
    message = simrun.refusal("check", simrun.write(FILE, drive() + "[baseline]\n" + table))
    assert "a.toml:7: baseline." in message and cause in message


def test_same_names_never_share(simrun):
    for rpm, name in enumerate([FILE, "scenarios/x/a.toml", "scenarios/y/a.toml"]):
        simrun.write(name, "name = 'same'\n" + drive((rpm, 100)))
    simrun("test", "scenarios", "--update")
    assert "3 passed" in simrun("test", ".", FILE).stdout
    simrun("test", "a.toml", "../y", cwd=simrun.folder / "scenarios/x")
    before = simrun.read(BASELINE)
    out = simrun("test", simrun.write("a.toml", drive()), "--update", status=2).stdout
    assert "belongs to scenarios/a.toml" in out and simrun.read(BASELINE) == before


def test_named_baseline_folder(simrun):
    simrun("test", simrun.write("suite/x/a.toml", drive()), "--baselines", "kept", "--update")
    simrun("test", "x", "--baselines", "../kept", cwd=simrun.folder / "suite")
    simrun("test", ".", "--baselines", "kept")


def test_update_never_overwrites_a_scenario(simrun):
    simrun.write(FILE, drive())
    simrun.write("a.toml", drive())
    simrun("test", FILE, "--update", "--baselines", ".", status=2)
    simrun("test", "a.toml", "--update", "--baselines", ".", status=2)
    assert simrun.read(FILE) == simrun.read("a.toml") == drive().encode()


def test_nothing_to_compare_is_no_pass(simrun):
    assert "is missing" in retest(simrun, drive())
    record(simrun)
    simrun.write("empty/readme.txt", "")
    simrun.write("parts/b.toml", "[motor]\nmax_rpm = 1")
    for path in ["absent", "empty", "parts"]:
        assert "1 passed" in simrun("test", path, FILE, status=2).stdout
    simrun("test", "parts/b.toml", status=2)


def test_fragments(simrun):
    simrun.write("scenarios/events.toml", drive().partition("\n")[2])
    simrun.write("scenarios/timed.toml", "fragment = true\nduration_s = 2")
    record(simrun, "extends = ['events.toml', 'timed.toml']")
    assert "1 passed, 0 failed, 0 in error, 2 not run" in simrun("test", "scenarios").stdout
    assert "duration_s: is missing" in retest(simrun, "[motor]\nmax_rpm = 1", status=2)


@pytest.mark.parametrize("text", [drive().partition("\n")[2], "name = 'b'", FAILING_CHECK])
def test_forgotten_duration(simrun, text):
    record(simrun)
    simrun.write("scenarios/b.toml", text)
    assert "duration_s: is missing" in simrun("test", "scenarios", status=2).stdout


def test_check_judges_fragments(simrun, ramp):
    assert "fragment" in simrun("check", ramp.parent / "vehicles/power_law_example.toml").stdout
    assert "max_rpm" in simrun.refusal("check", simrun.write("b.toml", "[motor]\nmax_rmp = 1"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_resaved_baseline_passes_and_is_left_alone(simrun, encoding):
    resaved = ("# seen\n" + record(simrun)).replace("\n", "\r\n").encode(encoding)
    simrun.write(BASELINE, resaved)
    simrun("test", FILE)
    simrun("test", FILE, "--update")
    assert simrun.read(BASELINE) == resaved


@pytest.mark.parametrize("pattern, edit, status, cause", [
    ("digest", "<<<<<<< HEAD\ndigest", 2, "a.toml:4: a merge conflict"),
    ("(?s).*", "", 2, "format: is missing"), ("format = 1", "format = 2", 2, "format 1"),
    ("span_ticks = 30", "span_ticks = 0", 2, "span_ticks"), (r"\[0.3,", "[0.31,", 2, "0.31 s"),
    ('digest = "', 'digest = "0', 1, "digest"), ("(?s)x_m = \\[.*", "", 1, "x_m is new"),
    (r"\[0.3, 100.0", "[0.3, 99", 1, "99 -> 100"), ("energy_j = .*", "energy_j = nan", 1, "none")])
def test_edited_baseline_fails_and_update_mends_it(simrun, pattern, edit, status, cause):
    good = record(simrun)
    simrun.write(BASELINE, re.sub(pattern, edit, good, count=1))
    assert cause in simrun("test", FILE, status=status).stdout
    assert record(simrun) == good


def test_update_reports_failing_checks(simrun):
    simrun.write(FILE, drive() + FAILING_CHECK)
    assert "x_m <= 1" in simrun("test", FILE, "--update", status=1).stdout
    assert BASELINE in simrun.files()


def test_failed_run_keeps_the_baseline(simrun):
    good = record(simrun)
    simrun.write(FILE, drive() + "[battery]\ncurrent_coefficient = 1e308")
    assert "the run failed" in simrun("test", FILE, "--update", status=1).stdout
    assert simrun.read(BASELINE).decode() == good


def test_interrupted_run_keeps_the_baseline(simrun):
    good = record(simrun)
    simrun.write(FILE, drive((7000, 1), duration_s=1e8))
    with simrun.start("test", FILE, "--update") as process:
        assert "warning" in process.stderr.readline()  # of the clamped speed, so it is running
        process.send_signal(signal.SIGINT)
        assert process.wait() == 3
    assert simrun.read(BASELINE).decode() == good


def test_junit_holds_every_outcome_whatever_the_names(simrun):
    simrun.write("scenarios/<&\"ü\x01\uffff\udcff]]>.toml", "name = 'odd'\n" + drive())
    simrun("test", "scenarios", "--update")
    simrun.write("scenarios/0.toml", "[batery]")
    simrun.write("scenarios/fails.toml", drive() + FAILING_CHECK)
    simrun.write("scenarios/part.toml", "fragment = true")
    simrun("test", "scenarios", "--junit", "out.xml", status=2)
    suite = ElementTree.fromstring(simrun.read("out.xml"))[0]
    assert [suite.get(key) for key in ["tests", "failures", "errors", "skipped"]] == list("4111")
    assert [[part.tag for part in case] for case in suite] == [
        ["error"], [], ["failure"], ["skipped"]]
    assert '<&"ü' in suite[1].get("name") and "x_m <= 1" in suite[2][0].text
    assert all(float(case.get("time")) >= 0 for case in suite)


def stop_at(tick):
    return drive() + f"[[stop]]\nsignal = 'x_m'\nat_least = {tick / 100 - 0.005}\n"


@pytest.mark.parametrize("tick", [1, 299, 300, 301, 999])
def test_run_that_stops_early_keeps_its_last_span(simrun, tick):
    kept = tomllib.loads(record(simrun, stop_at(tick)))
    assert kept["signals"]["x_m"][-1][:2] == pytest.approx([tick / 100, tick / 100])
    simrun("test", FILE)


@pytest.mark.parametrize("tick", [100, 300, 310, 320, 330, 700])
def test_stop_at_another_tick_blames_no_signal(simrun, tick):
    record(simrun, stop_at(315))
    out = retest(simrun, stop_at(tick))
    assert f"ticks: 315 -> {tick}" in out and "signal " not in out


def request_at(time_s):
    return f"[[event]]\nat_s = {time_s}\nsend = 'ThermalRequest'\n"


@pytest.mark.parametrize("tolerance, reply_is_exact", [
    ("summary.max_motor_temp_c", True), ("signals.motor_temp_c", False)])
def test_no_tolerance_excuses_a_moved_event(simrun, tolerance, reply_is_exact):
    table = f"[baseline]\n{tolerance}.abs = 0.05\n"
    record(simrun, drive() + request_at(1) + table)
    simrun("test", FILE)
    out = retest(simrun, drive() + request_at(9) + table)
    assert "message ThermalRequest: contents or times" in out
    assert ("message ThermalData" in out) == reply_is_exact


def test_tolerance_excuses_the_autopilots_commands_but_not_the_scenarios(simrun):
    route = ("[[event]]\nat_s = 2\nsend = 'AutoDriveCommand'\nroute = [{ target_pos = [900, 0] }]\n"
             "[baseline]\nrel = 0.1\n[autopilot]\ncruise_rpm = ")
    record(simrun, drive() + route + "100")
    assert "within tolerance" in retest(simrun, drive() + route + "102", status=0)
    assert "message MotorSequence" in retest(simrun, drive((101, 1000)) + route + "100")
