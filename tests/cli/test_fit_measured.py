"""The LFP and NCA cells against measurements that they were not fitted to."""
import tomllib

import numpy as np
import pytest

pytestmark = pytest.mark.release_only

# Each log has the chamber's temperature, unless it is left to the cell's own sensor.
NCA = "panasonic_18650pf", dict.fromkeys(
    ["25degC_C20", "25degC_Cycle_2", "10degC_Cycle_3", "0degC_Cycle_1", "n10degC_Cycle_1"])
LFP = "a123_26650_lfp", {"A002_OCV_P25": 25, "A002_UDDS_P25": 26, "A004_DYN_P30_HwyCol": 30,
                         "A002_DYN_10_P05": 5, "A002_DYN_10_N15": -15}
MILD_LFP = LFP[0], {"A002_OCV_P25": 25, "A002_UDDS_P25": 26, "A002_DYN_50_P25": 25,
                    "A002_DYN_10_P05": 5}


def log_path(shared, folder, name):
    return shared / "data/measured" / folder / f"{name}.csv"


def fit(simrun, shared, folder, logs):
    flags = [f"--ambient={ambient_c}" for ambient_c in logs.values() if ambient_c is not None]
    simrun("fit", "battery", *(log_path(shared, folder, name) for name in logs), *flags,
           "-o", "cell.toml")
    return tomllib.loads(simrun.read("cell.toml").decode())


def replay(simrun, cell, log, ambient_c):
    """The RMS error in mV over the whole log, and whether the cell was called empty."""
    rows = np.loadtxt(log, delimiter=",", skiprows=1)
    simrun.write("bench.toml", f'extends = "{cell}"\nenvironment.ambient_temp_c = {ambient_c}\n'
                 f'[profile]\nfile = "{log}"\ncurrent = "current_a"\n')
    with simrun.log("bench.toml") as run:
        volts = run["signals/voltage_v"][:]
        is_empty = np.isfinite(run["summary"].attrs["battery_empty_s"])
    ticks = np.clip(np.round(rows[:, 0] * 100).astype(int), 1, len(volts) - 1)
    return 1000 * np.sqrt(np.mean((volts[ticks] - rows[:, 2])**2)), is_empty


@pytest.mark.parametrize("name, logs", [("nca_cell", NCA), ("lfp_cell", LFP)])
def test_the_shipped_cell_is_what_the_fit_gives(simrun, shared, ramp, name, logs):
    shipped = tomllib.loads((ramp.parent / f"vehicles/{name}.toml").read_text())
    fitted = fit(simrun, shared, *logs)
    for limit in "min_voltage_v", "max_voltage_v", "max_discharge_a", "max_charge_a":
        fitted["cell"][limit] = shipped["cell"][limit]
    assert shipped == fitted


@pytest.mark.parametrize("name, folder, log, ambient_c, most_mv", [
    ("nca_cell", NCA[0], "25degC_US06", 25.6, 25),
    ("nca_cell", NCA[0], "0degC_US06", 0.5, 30),
    ("lfp_cell", LFP[0], "A002_DYN_50_P25", 25, 15),
])
def test_the_shipped_cell_predicts_another_load(simrun, shared, ramp, name, folder, log, ambient_c,
                                                most_mv):
    cell = ramp.parent / f"vehicles/{name}.toml"
    assert replay(simrun, cell, log_path(shared, folder, log), ambient_c)[0] < most_mv


def test_a_cell_fitted_in_the_mild_is_not_called_empty_in_the_cold(simrun, shared):
    assert fit(simrun, shared, *MILD_LFP)["cell"]["fitted_min_temp_c"] == 5
    assert not replay(simrun, "cell.toml", log_path(shared, LFP[0], "A002_DYN_10_N15"), -15)[1]
