"""Bad input is refused before the run, by file, line, key and the nearest valid name."""
import os

import pytest

from samples import PROFILE, ROUTE, SEQUENCE

BASE = "duration_s = 1\n"
VARY = BASE + "[sweep.vary]\n"
STEP = "event[0].steps[0]."

FAULTS = [
    (SEQUENCE.replace("= 100", "= 9.5"), 6, STEP + "speed_rpm", "whole number"),
    (SEQUENCE.replace("= 100", "= 40000"), 6, STEP + "speed_rpm", "32767"),
    (SEQUENCE.replace("speed_rpm = 100", "sped_rpm = 1"), 6, STEP + "sped_rpm", "speed_rpm"),
    (SEQUENCE.replace("duration_s = 1", "duration_s = nan"), 6, STEP + "duration_s", "finite"),
    (SEQUENCE.replace("duration_s = 1", "duration_s = -1"), 6, STEP + "duration_s", "-1"),
    (SEQUENCE.replace("MotorSequence", "MotorSequense"), 4, "event[0].send", "MotorSequence"),
    (SEQUENCE.replace("MotorSequence", "PhysicsTick"), 4, "event[0].send", "only models"),
    (SEQUENCE.replace("at_s = 0", "at_s = -1"), 3, "event[0].at_s", "-1"),
    (SEQUENCE.replace("[[event]]", "[event]"), 2, "event", "[[event]]"),
    (SEQUENCE + "num_steps = 2", 7, "event[0].num_steps", "leave it out"),
    (SEQUENCE + "every_s = 0", 7, "event[0].every_s", "not 0"),
    (SEQUENCE + "until_s = 2", 7, "event[0].until_s", "every_s"),
    (ROUTE.replace("Performance", "Perfomance"), 18, "event[1].mode", "Performance"),
    (ROUTE.replace("Süd", "ü" * 17), 17, "event[1].route_name", "32 bytes"),
    (ROUTE.replace("region_id = 3", "region_id = "), 10, "not valid TOML", "region_id"),
    ("event = []\n" + ROUTE, 8, "not valid TOML", "[[event]]"),
    (ROUTE + "[vehicle]", 25, "not valid TOML", "vehicle"),
    ("duration_s = nan", 1, "duration_s", "finite"),
    ("duration_s = 0", 1, "duration_s", "not 0"),
    ("duration_s = 1e9", 1, "duration_s", "100000000"),
    ('duration_s = "6"', 1, "duration_s", "expected a number"),
    (BASE + "[batery]", 2, "batery", "battery"),
    (BASE + "[battery]\nresistence_ohm = 1", 3, "battery.resistence_ohm", "resistance_ohm"),
    (BASE + "[battery]\nmodel = 'powerlaw'", 3, "battery.model", "power_law"),
    (BASE + "[battery]\nstop_when_empty = 1", 3, "battery.stop_when_empty", "true or false"),
    (BASE + "[battery]\ninitial_soc_percent = 101", 3, "battery.initial_soc_percent", "100"),
    (BASE + "[thermal]\nmotor_cooling_per_s = 250", 3, "thermal.motor_cooling_per_s", "250"),
    (BASE + "[[expect]]\nsignal = 'motor_temp'\nmax = 1", 3, "expect[0].signal", "motor_temp_c"),
    (BASE + "[[expect]]\nsignal = 'x_m'", 2, "expect[0]", "min, max or equals"),
    (BASE + "[[expect]]\nsignal = 'x_m'\nmax = 1\nat_s = 2", 5, "expect[0].at_s", "past the end"),
    (BASE + "[log]\nsignals = ['xm']", 3, "log.signals", "x_m"),
    (BASE + "extends = 'absent.toml'", 2, "extends", "absent.toml"),
    (BASE + "extends = 'bad.toml'", 2, "extends", "cycle"),
    (BASE + 'name = "a\\u0000b"', 2, "name", "zero byte"),
    (PROFILE, 2, "file", "cycle.csv"),
    (BASE + "[battery\n", 2, "not valid TOML", "[battery"),
]


@pytest.mark.parametrize("text, line, key, cause", FAULTS, ids=[fault[2] for fault in FAULTS])
def test_fault_is_placed_and_named(simrun, text, line, key, cause):
    message = simrun.refusal(simrun.write("bad.toml", text))
    place = f"error: bad.toml:{line}: {key}"
    assert message.startswith(place) and cause in message.removeprefix(place)
    assert simrun.refusal("check", "bad.toml") == message


@pytest.mark.parametrize("axis, cause", [
    ('"battery.resistence_ohm" = [1]', "resistance_ohm"), ('"motor.max_rpm" = []', "max_rpm"),
    ('"motor.max_rpm" = [1, -1]', "-1"), ('"thermal.motor_cooling_per_s" = [1, 250]', "250"),
    ('"motor.max_rpm" = { from = 1, to = 2, cont = 2 }', "count")])
def test_fault_in_a_sweep(simrun, axis, cause):
    message = simrun.refusal("sweep", simrun.write("bad.toml", VARY + axis))
    assert "bad.toml:3: " in message and cause in message


def test_bad_cell_is_named_by_line_and_column(simrun):
    simrun.write("cycle.csv", "time_s,speed_mps\n0,0\n1,fast\n2,0\n")
    message = simrun.refusal(simrun.write("s.toml", PROFILE))
    assert "cycle.csv:3" in message and "speed_mps" in message and "fast" in message


def test_unit_of_speed_is_never_guessed(simrun):
    simrun.write("cycle.csv", "time_s,speed\n0,36\n1,36\n")
    assert "speed_unit" in simrun.refusal(simrun.write("s.toml", PROFILE))
    summary = simrun.summary("s.toml", "--set", "profile.speed_unit=km/h")
    assert summary["distance_m"] == pytest.approx(10)


WIDE = "{ from = 1, to = 2, count = 100000 }"
EXCESS = {
    "brackets": lambda: "a = " + "[" * 100_000,
    "dotted key": lambda: "a." * 100_000 + "a = 1",
    "checks": lambda: BASE + "[[expect]]\n" * 10_001,
    "cases": lambda: VARY + f'"vehicle.x_m" = {WIDE}\n"vehicle.y_m" = {WIDE}',
    "events": lambda: BASE + '[[event]]\nat_s=0\nsend="ThermalRequest"\n' * 1_000_001,
}


@pytest.mark.parametrize("what", [*list(EXCESS)[:-1],
                                  pytest.param("events", marks=pytest.mark.release_only)])
def test_limits(simrun, what):
    assert "limit" in simrun.refusal("check", simrun.write("big.toml", EXCESS[what]()))
    (simrun.folder / "big.toml").unlink()


def test_limit_on_file_size(simrun):
    os.truncate(simrun.folder / simrun.write("big.toml", BASE), 129 << 20)
    assert "128" in simrun.refusal("big.toml")


def test_limit_on_depth_of_extends(simrun):
    for depth in range(40):
        simrun.write(f"{depth}.toml", f'extends = "{depth + 1}.toml"')
    assert "32 deep" in simrun.refusal("0.toml")
