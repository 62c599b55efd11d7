"""[pack] builds the battery that its figures describe."""
import tomllib
from pathlib import Path

import pytest

VEHICLES = Path(__file__).resolve().parents[3] / "scenarios/vehicles"
LFP = '[pack]\nchemistry = "LFP"\nnominal_v = 48\ncapacity_ah = 30\n'
IDLING = "duration_s = 60\ndrivetrain = {mass_kg = 100, auxiliary_w = 480}\n"


def bench(simrun, pack, current_a, duration_s=600, start_percent=100):
    simrun.write("load.csv", f"time_s,current_a\n0,{current_a}\n{duration_s},{current_a}\n")
    return simrun.write("bench.toml", f"battery.initial_soc_percent = {start_percent}\n"
                        'profile = {file = "load.csv", current = "current_a"}\n' + pack)


@pytest.mark.parametrize("chemistry, nominal_v, cells, cell_v", [
    ("LFP", 12, 4, 3.2), ("LFP", 24, 8, 3.2), ("LFP", 48, 15, 3.2), ("lfp", 51.2, 16, 3.2),
    ("NMC", 12, 3, 3.6), ("NMC", 48, 13, 3.6), ("NCA", 36, 10, 3.6), ("NCA", 345.6, 96, 3.6)])
def test_the_usual_voltages_get_the_usual_cells(simrun, chemistry, nominal_v, cells, cell_v):
    pack = f'[pack]\nchemistry = "{chemistry}"\nnominal_v = {nominal_v}\ncapacity_ah = 17.5'
    scenario = bench(simrun, pack, 3.5)
    summary = simrun.summary(scenario)
    assert summary["cells_in_series"] == cells
    assert summary["pack_wh"] == pytest.approx(cells * cell_v * 17.5)
    assert summary["final_soc_percent"] == pytest.approx(100 - 100 * 3.5 / 6 / 17.5)
    assert simrun(scenario).stderr == ""


@pytest.mark.parametrize("chemistry, file, cells", [
    ("LFP", "lfp_cell.toml", 15), ("NMC", "lg_m50.toml", 13), ("NCA", "nca_cell.toml", 13)])
def test_a_scaled_cell_is_so_many_cells_in_parallel(simrun, chemistry, file, cells):
    capacity_ah = 7 * tomllib.loads((VEHICLES / file).read_text())["cell"]["capacity_ah"]
    pack = f'[pack]\nchemistry = "{chemistry}"\nnominal_v = 48\ncapacity_ah = {capacity_ah}'
    scaled = simrun.summary(bench(simrun, pack, 20))
    counted = simrun.summary(bench(
        simrun, f"extends = '{VEHICLES / file}'\nthermal.battery_cooling_per_s = 0.0005\n"
        f"battery.cells_in_series = {cells}\nbattery.cells_in_parallel = 7", 20))
    for key in ("energy_j", "min_voltage_v", "max_battery_temp_c", "battery_loss_j"):
        assert scaled[key] == pytest.approx(counted[key], rel=1e-6)


@pytest.mark.parametrize("capacity_ah", [10, 40])
def test_lfp_takes_30_amperes(simrun, capacity_ah):
    scenario = bench(simrun, LFP, -30, 60 * capacity_ah, 30)
    summary = simrun.summary(scenario, "--set", f"pack.capacity_ah={capacity_ah}")
    assert summary["final_soc_percent"] == pytest.approx(80)
    assert 20 < summary["max_battery_temp_c"] < 40


@pytest.mark.parametrize("limit, most_a", [("", 90), ("max_discharge_a = 45", 45)])
def test_the_current_is_limited(simrun, limit, most_a):
    assert simrun.summary(bench(simrun, LFP + limit, 200, 5))["max_current_a"] == most_a


@pytest.mark.parametrize("curve", ["ocv_v = [40, 50]", "ocv_v = [4, 5]\nnominal_v = 45",
                                   "ocv_v = [40, 41, 50]\nsoc_percent = [0, 10, 100]"])
def test_a_curve_in_place_of_a_chemistry(simrun, curve):
    pack = "[pack]\ncapacity_ah = 10\nresistance_ohm = 0.1\n" + curve
    summary = simrun.summary(bench(simrun, pack, 10, 1800))
    assert summary["pack_wh"] == pytest.approx(450)
    assert summary["min_voltage_v"] == pytest.approx(45 - 10 * 0.1, abs=1e-3)
    assert summary["energy_j"] == pytest.approx((47.5 - 10 * 0.1) * 10 * 1800, rel=1e-5)


def test_the_packs_mass_is_carried(simrun):
    scenario = IDLING + LFP + 'kg_per_kwh = 9\n[[event]]\nsend = "Drive"\nspeed_mps = 2'
    summary = simrun.summary(simrun.write("a.toml", scenario))
    assert summary["pack_kg"] == pytest.approx(12.96)
    assert summary["kinetic_j"] == pytest.approx(112.96 * 2**2 / 2)


def test_a_log_replays(simrun):
    assert simrun(simrun.write("a.toml", IDLING + LFP), "-o", "a.h5").stderr == ""
    done = simrun("replay", "a.h5")
    assert "reproduced" in done.stdout and done.stderr == ""


def test_each_case_of_a_sweep_builds_its_own_pack(simrun):
    scenario = simrun.write("a.toml", IDLING + LFP + """[sweep]
        samples = 2
        [sweep.vary]
        "pack.chemistry" = ["NCA", "LFP"]
        "pack.nominal_v" = [36, 48]
        "pack.capacity_ah" = {uniform = [10, 40]}""")
    assert "warning" not in simrun("sweep", scenario, "-o", "s.h5").stderr
    with simrun.open("s.h5") as log:
        cells = log["summary/cells_in_series"][:]
        left_percent = log["summary/final_soc_percent"][:]
        spent_wh = (100 - left_percent) / 100 * log["summary/pack_wh"][:]
    assert sorted(set(cells)) == [10, 11, 13, 15]
    assert spent_wh == pytest.approx(8, rel=0.15)  # A full pack is above its nominal voltage.
    assert "reproduced" in simrun("replay", "s.h5").stdout


@pytest.mark.parametrize("text, words", [
    ("[pack]\nnominal_v = 48\ncapacity_ah = 1", "pack: needs a chemistry"),
    ("[pack]\nchemistry = 'LFP'\ncapacity_ah = 1", "pack: needs nominal_v"),
    ("[pack]\nchemistry = 'LFP'\nnominal_v = 48", "pack: needs capacity_ah"),
    ("[pack]\ncapacity_ah = 1\nocv_v = [50, 40]", "pack.ocv_v[1]: must not be below"),
    ("[pack]\ncapacity_ah = 1\nocv_v = [50]", "pack.ocv_v: needs at least two"),
    (LFP + "ocv_v = [40, 50]", "pack.ocv_v: takes the place of chemistry"),
    (LFP + "[cell]\ncapacity_ah = 5", "cell.capacity_ah: contradicts [pack]"),
    (LFP + "[battery]\ncells_in_series = 16", "battery.cells_in_series: contradicts [pack]"),
    (LFP + "[battery]\nmodel = 'power_law'", "battery.model: contradicts [pack]"),
    (LFP + "[[event]]\nsend = 'SetParameter'\nkey = 'pack.capacity_ah'\nvalue = 1",
     "cannot change"),
])
def test_refusals(simrun, text, words):
    assert words in simrun.refusal(simrun.write("a.toml", "duration_s = 1\n" + text))


def test_a_pack_replaces_the_battery_of_a_base(simrun):
    base = f"extends = '{VEHICLES / 'delivery_robot.toml'}'\nduration_s = 1\n"
    scenario = simrun.write("a.toml", base + LFP)
    assert simrun(scenario).stderr.count("[pack] builds the battery") == 1
    assert simrun.summary(scenario)["cells_in_series"] == 15


def test_a_voltage_that_no_cells_give_is_warned_of(simrun):
    scenario = simrun.write("a.toml", "duration_s = 1\n" + LFP)
    assert "pack.nominal_v: cannot be met" in simrun(scenario, "--set", "pack.nominal_v=5").stderr
