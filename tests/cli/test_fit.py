"""`simrun fit battery`, on logs of a known cell and on measurements."""
import csv
import math
import tomllib

import numpy as np
import pytest

NMC = dict(ah=2.5, curve=[(0, 3.0), (5, 3.3), (20, 3.55), (50, 3.72), (80, 3.98), (100, 4.18)],
           ohm=0.04, pairs=[(0.015, 15), (0.025, 250)], activation_k=3000, j_k=50, cooling=0.003)
LFP = dict(ah=100, curve=[(0, 2.5), (5, 3.1), (20, 3.25), (97, 3.34), (100, 3.5)], ohm=0.0007,
           pairs=[(0.0004, 40)], activation_k=0, j_k=2000, cooling=0.0005)
PULSES = [(60, 0)] + [(360, 1), (600, 0), (10, -0.7), (40, 0), (10, 0.7), (40, 0)] * 9 + [(340, 1)]
STEADY = [(3550, 1)]


def measure(cell, steps, ambient_c=25, step_s=0.25):
    """Rows of time, current, voltage and temperature for (seconds, C-rate), by plain Euler."""
    percents, volts = zip(*cell["curve"])
    time_s, percent, temp_c, pair_v, rows = 0, 100, ambient_c, [0] * len(cell["pairs"]), []
    for seconds, rate in steps:
        amps, count = rate * cell["ah"], round(seconds / step_s)
        for step in range(count + 1):
            cold = math.exp(cell["activation_k"] * (1 / (temp_c + 273.15) - 1 / 298.15))
            if step % 8 == 0 or step == count:
                ocv_v = np.interp(percent, percents, volts)
                rows.append((time_s, amps, ocv_v - amps * cell["ohm"] * cold - sum(pair_v), temp_c))
            if step == count:
                break
            heat_w = amps**2 * cell["ohm"] * cold
            for index, (ohm, tau_s) in enumerate(cell["pairs"]):
                heat_w += pair_v[index]**2 / (ohm * cold)
                pair_v[index] += (amps * ohm * cold - pair_v[index]) * step_s / tau_s
            temp_c += (heat_w / cell["j_k"] - cell["cooling"] * (temp_c - ambient_c)) * step_s
            percent -= rate * step_s / 36
            time_s += step_s
    return np.array(rows)


def as_csv(rows, header="time_s,current_a,voltage_v,temp_c"):
    return "\n".join([header, *(",".join(f"{value:.5f}" for value in row) for row in rows)])


def fit(simrun, *arguments):
    printed = simrun("fit", "battery", *arguments, "-o", "cell.toml").stdout
    return tomllib.loads(simrun.read("cell.toml").decode()), printed


def replay(simrun, rows, ambient_c):
    """Errors in voltage and temperature at each row, found as a user would."""
    simrun.write("load.csv", as_csv(rows))
    simrun.write("bench.toml", f'extends = "cell.toml"\nenvironment.ambient_temp_c = {ambient_c}\n'
                 '[profile]\nfile = "load.csv"\ncurrent = "current_a"\n')
    ticks = np.maximum(((rows[:, 0] - rows[0, 0]) * 100).astype(int), 1)
    with simrun.log("bench.toml") as log:
        return (log["signals/voltage_v"][:][ticks] - rows[:, 2],
                log["signals/battery_temp_c"][:][ticks] - rows[:, 3])


def rms(errors):
    return np.sqrt(np.mean(np.square(errors)))


@pytest.mark.release_only
def test_a_known_cell_is_recovered_and_predicts_another_load(simrun):
    logs = [simrun.write(f"{c}.csv", as_csv(measure(NMC, PULSES, c))) for c in (5, 30)]
    fragment, printed = fit(simrun, *logs)
    assert "stand-in" not in printed and "not converged" not in printed
    cell = fragment["cell"]
    assert cell["capacity_ah"] == pytest.approx(2.5, rel=0.02)
    assert cell["resistance_ohm"] == pytest.approx(0.04, rel=0.03)
    assert cell["activation_k"] == pytest.approx(3000, rel=0.03)
    for found, (ohm, tau_s) in zip(cell["rc"], NMC["pairs"], strict=True):
        assert found["resistance_ohm"] == pytest.approx(ohm, rel=0.15)
        assert found["time_constant_s"] == pytest.approx(tau_s, rel=0.15)
    assert cell["heat_capacity_j_k"] == pytest.approx(50, rel=0.05)
    assert fragment["thermal"]["battery_cooling_per_s"] == pytest.approx(0.003, rel=0.05)
    volts, kelvins = replay(simrun, measure(NMC, [(1500, 2)], 15), 15)
    assert rms(volts) < 0.005 and rms(kelvins) < 0.2


def test_one_bare_noisy_discharge_of_another_chemistry(simrun):
    rows = measure(LFP, STEADY)
    bare = rows[:, :3] * [1 / 60, -1000, 1000]
    bare[:, 2] += np.random.default_rng(1).normal(0, 1, len(bare))
    log = simrun.write("lfp.csv", as_csv(bare, "Time (min),I/mA,U (mV)"))
    fragment, printed = fit(simrun, log, "--ambient", 25)
    assert "'I/mA' in mA" in printed and "negative current discharges (detected)" in printed
    # One steady discharge cannot tell what diffusion left behind, which the prior puts at 3 %.
    assert fragment["cell"]["capacity_ah"] == pytest.approx(100, rel=0.03)
    assert rms(replay(simrun, rows, 25)[0]) < 0.005
    for text in printed, simrun.read("cell.toml").decode():
        assert text.count("at one ambient temperature") == 4
        assert text.count("no log has the cell's temperature") == 2


def test_flags_name_what_the_header_does_not_and_the_bytes_repeat(simrun):
    rows = measure(NMC, STEADY)
    simrun.write("log.csv", as_csv(rows * [1, 1, 1, 1.8] + [0, 0, 0, 32], "p,q,r,x"))
    flags = ("log.csv --time p --current q --voltage r --temperature x --temperature-unit F "
             "--discharge positive").split()
    assert "25.0 (first row)" in fit(simrun, *flags)[1]
    first = simrun.read("cell.toml"), simrun.read("cell.fit.h5")
    fit(simrun, *flags)
    assert (simrun.read("cell.toml"), simrun.read("cell.fit.h5")) == first


@pytest.mark.release_only
def test_a_held_out_discharge_has_no_say(simrun):
    rows = measure(NMC, [(3500, 1), (3500, -1), (1800, 0), (3500, 1)])
    before, printed = fit(simrun, simrun.write("log.csv", as_csv(rows)), "--hold-out")
    rows[rows[:, 0] > 9000, 2] += 0.02
    assert fit(simrun, simrun.write("log.csv", as_csv(rows)), "--hold-out")[0] == before
    assert "1 fitted" in printed and "2 held out" in printed


@pytest.mark.release_only
@pytest.mark.parametrize("cell", [NMC, LFP], ids=["sloping", "flat"])
@pytest.mark.parametrize("start_percent", [88, 45])
def test_the_start_of_a_part_full_log_is_found(simrun, cell, start_percent):
    drawn_s = 36 * (100 - start_percent)
    rows = measure(cell, [(drawn_s, 1), (2000, 0), (3500 - drawn_s, 1)])
    simrun.write("part.csv", as_csv(rows[rows[:, 0] > drawn_s + 1900]))
    simrun.write("full.csv", as_csv(measure(cell, PULSES)))
    fragment, printed = fit(simrun, "part.csv", "full.csv")
    assert printed.count("its start is fitted") == 1
    assert fragment["cell"]["capacity_ah"] == pytest.approx(cell["ah"], rel=0.02)
    with simrun.open("cell.fit.h5") as log:
        part, full = (dict(each.attrs) for each in log["discharges"].values())
    assert part["start_percent"] == pytest.approx(start_percent, abs=1)
    assert full["start_percent"] == 100 and part["rms_voltage_v"] < 0.008


@pytest.mark.release_only
def test_sound_logs_that_the_model_cannot_follow_are_not_blamed(simrun):
    """No circuit makes a cell better at a higher current."""
    simrun.write("slow.csv", as_csv(measure(dict(NMC, ohm=0.16), [(7100, 0.5)])))
    simrun.write("fast.csv", as_csv(measure(dict(NMC, ohm=0.001, pairs=[]), STEADY)))
    said = simrun.refusal("fit", "battery", "slow.csv", "fast.csv")
    assert "the log is sound" in said and "limit of the model" in said and "columns" not in said


def test_the_fragment_records_what_the_logs_covered(simrun):
    rows = measure(NMC, [(1700, 1), (20, -0.5), (20, 2), (1700, 1)], 10.5)
    cell = fit(simrun, simrun.write("log.csv", as_csv(rows)))[0]["cell"]
    assert cell["fitted_min_temp_c"] == 10
    assert cell["fitted_max_temp_c"] == math.ceil(rows[:, 3].max())
    for key, amps in ("fitted_discharge_c_rate", 5), ("fitted_charge_c_rate", 1.25):
        assert 0 <= cell[key] - amps / cell["capacity_ah"] < 0.011


def test_a_log_that_stops_early_gets_a_warning(simrun):
    for seconds, is_early in (900, True), (3550, False):
        simrun.write("log.csv", as_csv(measure(NMC, [(seconds, 1)])))
        assert ("far from empty" in simrun("fit", "battery", "log.csv").stderr) == is_early


NOISE = np.random.default_rng(2).uniform(2.5, 4.2, 1776)


@pytest.mark.parametrize("spoil, flags, cause", [
    (lambda rows: rows * [1, 0, 1, 1], [], "holds no discharge"),
    (lambda rows: rows * [1, 1, 0, 1] + [0, 0, 3.7, 0], [], "holds no discharge"),
    (lambda rows: rows[:3], [], "holds no discharge"),
    (lambda rows: rows[::-1], [], "time goes back"),
    (lambda rows: rows * [1, 1000, 1, 1], [], "--current-unit"),
    (lambda rows: rows * [1, 1, 1000, 1], [], "--voltage-unit"),
    (lambda rows: rows + [0, 0, 0, 273], [], "--temperature-unit"),
    (lambda rows: np.c_[rows[:, :2], NOISE, rows[:, 3]], ["--discharge", "positive"], "columns"),
    (np.copy, ["--discharge", "negative"], "holds no discharge"),
    (np.copy, ["--voltage", "volts"], "voltage_v"),
    (np.copy, ["--ambient", "warm"], "--ambient"),
    (np.copy, ["--hold-out"], "two or more"),
])
def test_nonsense_is_refused_and_replaces_nothing(simrun, spoil, flags, cause):
    simrun.write("log.csv", as_csv(spoil(measure(NMC, STEADY))))
    simrun.write("cell.toml", "# good")
    assert cause in simrun.refusal("fit", "battery", "log.csv", "-o", "cell.toml", *flags)
    assert simrun.read("cell.toml") == b"# good"


def test_the_report_overlays_model_and_measurement(simrun):
    fit(simrun, simrun.write("<b>&\n.csv", as_csv(measure(NMC, STEADY))))
    simrun("report", "cell.fit.h5")
    page = simrun.read("cell.fit.html").decode()
    assert "measured 1" in page and "model 1" in page and "not determined" in page
    assert "&lt;b&gt;&amp;" in page and "<b>" not in page.partition("<script>")[0]
    assert "holds a fit" in simrun.refusal("export", "cell.fit.h5")


@pytest.mark.release_only
@pytest.mark.parametrize("flags", [[], ["--hold-out"]])
def test_targets_on_measurements(simrun, shared, flags):
    logs = sorted((shared / "data/cells").glob("*.csv"))
    fit(simrun, *logs, *flags)
    with simrun.open("cell.fit.h5") as log:
        found = [(dict(each.attrs), each["drawn_ah"][-1]) for each in log["discharges"].values()]
    assert [ah for _, ah in found[::2]] == pytest.approx([4.944, 4.286, 4.835], abs=0.001)
    for errors, _ in found:
        assert errors["rms_voltage_v"] < (0.025 if errors["ambient_temp_c"] > 20 else 0.050)
        assert errors["rms_temp_k"] < 0.7

    # The last of them again, from the file itself and through a run's log.
    lines = [line for line in csv.reader(logs[-1].open()) if line[1:2] == ["DCH"]]
    rows = np.array([[line[at] for at in (3, 8, 7, 13)] for line in lines if line[4] == "2"], float)
    volts, kelvins = replay(simrun, rows * [1, -1, 1, 1], errors["ambient_temp_c"])
    assert rms(volts) == pytest.approx(errors["row_rms_voltage_v"], abs=0.001)
    assert rms(kelvins) == pytest.approx(errors["row_rms_temp_k"], abs=0.03)
