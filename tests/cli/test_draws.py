"""Random draws, Latin hypercubes and tables of cases."""
import math
from statistics import NormalDist

import numpy as np
import pytest
import xxhash

BASE = """duration_s = 1
[[event]]
send = "AutoDriveCommand"
route = [{ target_pos = [100, 0] }]
"""
AMBIENT = "environment.ambient_temp_c"
RESISTANCE = "battery.resistance_ohm"


def scenario(vary, settings=""):
    keys = "".join(f'"{key}" = {values}\n' for key, values in vary.items())
    return f"{BASE}[sweep]\n{settings}\n[sweep.vary]\n{keys}"


def sweep(simrun, vary, settings="", status=0):
    """The parameters and the summary, by name."""
    name = simrun.write("draws.toml", scenario(vary, settings))
    with simrun.log("sweep", name, status=status) as file:
        columns = {**file["parameters"], **file["summary"], "failures": file["failures"]}
        return {key: column[:] for key, column in columns.items()}


def quantiles(seed, key, count):
    """By NumPy's own Philox, which adds 1 to its counter before each block of four."""
    words = np.array([seed, xxhash.xxh3_64_intdigest(key)], dtype=np.uint64)
    bits = np.random.Philox(counter=2 ** 256 - 1, key=words).random_raw(4 * count)[::4]
    return ((bits >> np.uint64(12)) + 0.5) / 2 ** 52


def test_draws_are_those_of_philox_through_each_distribution(simrun):
    vary = {AMBIENT: "{ normal = [20, 5] }", RESISTANCE: "{ log_uniform = [0.001, 0.1] }",
            "vehicle.x_m": "{ uniform = [-3, 5] }", "motor.max_rpm": "{ uniform = [800, 802] }",
            "event[0].mode": '{ choice = ["Eco", "Performance"] }'}
    got = sweep(simrun, vary, "seed = 7\nsamples = 5000")
    wanted = {key: quantiles(7, key, 5000) for key in vary}
    assert got[AMBIENT] == pytest.approx(list(map(NormalDist(20, 5).inv_cdf, wanted[AMBIENT])),
                                         abs=1e-13)
    assert got[RESISTANCE] == pytest.approx(0.001 * 100 ** wanted[RESISTANCE], rel=1e-13)
    assert got["vehicle.x_m"] == pytest.approx(-3 + 8 * wanted["vehicle.x_m"], abs=1e-13)
    assert (got["motor.max_rpm"] == 800 + np.floor(3 * wanted["motor.max_rpm"])).all()
    is_eco = wanted["event[0].mode"] < 0.5
    assert ((got["event[0].mode"] == b"Eco") == is_eco).all()
    assert got["distance_m"] == pytest.approx(np.where(is_eco, 750, got["motor.max_rpm"]) / 100)


def test_a_draw_depends_only_on_seed_key_and_sample(simrun):
    alone = {AMBIENT: "{ normal = [20, 5] }"}
    first = sweep(simrun, alone, "seed = 1\nsamples = 100")[AMBIENT]
    assert not set(first) & set(sweep(simrun, alone, "seed = 2\nsamples = 100")[AMBIENT])
    assert (sweep(simrun, alone, "seed = 1\nsamples = 130")[AMBIENT][:100] == first).all()
    more = sweep(simrun, {RESISTANCE: "{ uniform = [0, 1] }", **alone, "vehicle.x_m": [1, 2, 3]},
                 "seed = 1\nsamples = 100")
    assert (more[AMBIENT].reshape(3, 100) == first).all()
    assert (more["vehicle.x_m"] == np.repeat([1, 2, 3], 100)).all()


@pytest.mark.parametrize("samples", [2, 17, 1000])
def test_a_latin_hypercube_has_one_sample_in_each_stratum_of_each_key(simrun, samples):
    got = sweep(simrun, {AMBIENT: "{ normal = [20, 5] }", RESISTANCE: "{ uniform = [0, 1] }"},
                f'samples = {samples}\nsampling = "latin_hypercube"')
    places = [np.array(list(map(NormalDist(20, 5).cdf, got[AMBIENT]))), got[RESISTANCE]]
    for place in places:
        assert sorted(np.floor(place * samples)) == list(range(samples))
    for a, b in (places, (places[0], np.arange(samples))):
        assert abs(np.corrcoef(a, b)[0, 1]) < 4 / math.sqrt(samples)


def test_an_invalid_draw_is_recorded_and_the_others_finish(simrun):
    got = sweep(simrun, {RESISTANCE: "{ normal = [0.01, 0.01] }"}, "samples = 200", status=1)
    invalid = np.flatnonzero(got[RESISTANCE] < 0)
    assert 0 < len(invalid) < 200 and (got["failures"]["index"] == invalid).all()
    assert all(reason.startswith(b"battery.resistance_ohm: must be at least 0")
               for reason in got["failures"]["reason"])
    assert (np.flatnonzero(np.isnan(got["energy_j"])) == invalid).all()


def test_a_drawn_case_on_its_own_equals_its_row(simrun):
    simrun.write("a.csv", "time_s,rpm\n0,0\n1,100\n")
    simrun.write("b.csv", "time_s,rpm\n0,0\n1,300\n")
    vary = {AMBIENT: "{ normal = [20, 5] }", "event[0].at_s": "{ uniform = [0.2, 0.9] }",
            "profile.file": '{ choice = ["a.csv", "b.csv"] }'}
    got = sweep(simrun, vary, "samples = 40")
    assert set(got["profile.file"]) == {b"a.csv", b"b.csv"}
    for case in (0, 13, 39):
        with simrun.log("sweep", "draws.toml", "--case", case, output="case.h5") as log:
            for key in ("distance_m", "energy_j", "max_motor_temp_c"):
                assert log["summary"].attrs[key] == got[key][case]


def test_a_table_gives_cases_and_is_crossed_with_the_grid(simrun):
    simrun.write("cases.csv", "\ufeffTrial runs\r\n\r\nautopilot.cruise_rpm;Event[0].Mode;"
                 "battery.stop_when_empty\r\n100,5;eco;TRUE\r\n200;Performance;false\r\n")
    got = sweep(simrun, {"vehicle.x_m": [0, 1]}, 'file = "cases.csv"')
    assert got["autopilot.cruise_rpm"].tolist() == [100.5, 100.5, 200, 200]
    assert got["battery.stop_when_empty"].tolist() == [b"true", b"true", b"false", b"false"]
    assert got["final_x_m"] == pytest.approx([0.75, 1.75, 2.2, 3.2])


@pytest.mark.parametrize("table, message", [
    ("battery.resistence_ohm\n1\n", "did you mean 'resistance_ohm'"),
    ("battery.resistance_ohm\n1\n-2\n", "cases.csv:3: column 1"),
    ("battery.resistance_ohm\n1\nx\n3\n", "cases.csv:3: column 1"),
    ("event[0].mode,vehicle.y_m\nEco,1\nSport,2\n", "cases.csv:3: column 1"),
    ("vehicle.x_m\n1\n", "is varied twice"),
])
def test_a_bad_table_is_refused(simrun, table, message):
    simrun.write("cases.csv", table)
    name = simrun.write("draws.toml", scenario({"vehicle.x_m": [0]}, 'file = "cases.csv"'))
    assert message in simrun.refusal("sweep", name)


@pytest.mark.parametrize("key, values, message", [
    ("environment.ambient_temp", "{ normal = [20, 5] }", "did you mean 'ambient_temp_c'"),
    (AMBIENT, "{ normla = [20, 5] }", "did you mean 'normal'"),
    (AMBIENT, "{ normal = [20, -5] }", "must not be negative"),
    (AMBIENT, "{ normal = [20, nan] }", "needs [mean, standard deviation]"),
    (AMBIENT, "{ uniform = [2, 1] }", "low must not be above high"),
    (AMBIENT, "{ log_uniform = [0, 1] }", "above 0"),
    (AMBIENT, "{ choice = [] }", "needs a list"),
    ("event[0].mode", "{ uniform = [0, 1] }", "takes no numbers"),
    (RESISTANCE, "{ uniform = [-2, -1] }", "must be at least 0"),
])
def test_a_bad_distribution_is_refused(simrun, key, values, message):
    name = simrun.write("draws.toml", scenario({key: values}, "samples = 5"))
    assert message in simrun.refusal("sweep", name)


def test_setting_a_key_that_varies_draws_a_warning(simrun):
    name = simrun.write("draws.toml", scenario({RESISTANCE: [0.1]}))
    assert "has no effect" in simrun("sweep", name, "--set", f"{RESISTANCE}=0.2").stderr


@pytest.mark.parametrize("key, values, samples", [
    (RESISTANCE, "{ normal = [-3.5, 1] }", 20_000),
    (RESISTANCE, "{ normal = [-50, 1] }", 1),
    (RESISTANCE, "{ uniform = [-1e6, 0.1] }", 3),
    ("event[0].at_s", "{ normal = [-50, 1] }", 2),
])
def test_unlucky_draws_do_not_refuse_the_sweep(simrun, key, values, samples):
    got = sweep(simrun, {key: values}, f"samples = {samples}", status=1)
    assert got["failures"]["index"].tolist() == np.flatnonzero(got[key] < 0).tolist()
    assert (np.isnan(got["energy_j"]) == (got[key] < 0)).all()


def test_a_fault_of_the_scenario_is_named_whatever_is_drawn(simrun):
    text = scenario({RESISTANCE: "{ normal = [-50, 1] }"})
    text += '[[expect]]\nsignal = "motor_temp_c"\nmin = 2\nmax = 1\n'
    assert "expect[0]" in simrun.refusal("sweep", simrun.write("draws.toml", text))


@pytest.mark.parametrize("shape", ["uniform", "log_uniform"])
def test_an_integer_key_is_drawn_within_its_range(simrun, shape):
    name = simrun.write("draws.toml", scenario({"motor.max_rpm": f"{{ {shape} = [1.2, 1.8] }}"}))
    assert "none from 1.2 to 1.8" in simrun.refusal("sweep", name)
    got = sweep(simrun, {"motor.max_rpm": f"{{ {shape} = [1.2, 3.8] }}"}, "samples = 100")
    assert set(got["motor.max_rpm"]) == {2, 3}


@pytest.mark.parametrize("settings, warns", [("", True), ("samples = 1", False)])
def test_a_draw_that_all_cases_share_gets_a_warning(simrun, settings, warns):
    text = scenario({AMBIENT: "{ normal = [20, 5] }", "vehicle.x_m": [0, 1]}, settings)
    assert ("share that draw" in simrun("sweep", simrun.write("s.toml", text)).stderr) == warns
