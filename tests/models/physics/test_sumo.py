"""The energy of a drive cycle, against SUMO's model of an electric vehicle."""
import shutil

import numpy as np
import pytest

import sumo_car

pytestmark = pytest.mark.skipif(not shutil.which("emissionsDrivingCycle"), reason="needs SUMO")


def assert_agreement(simrun, speeds_mps):
    sumo_wh = sumo_car.energy_wh(simrun.folder, sumo_car.prepare(simrun.folder, speeds_mps))
    summary = simrun.summary(simrun.write("car.toml", sumo_car.SCENARIO))
    print(f"simrun {summary['energy_j'] / 3600:.2f} Wh, SUMO {sumo_wh:.2f} Wh")
    assert summary["profile_missed_s"] == 0
    assert summary["energy_j"] / 3600 == pytest.approx(sumo_wh, rel=0.003)


def test_udds(simrun, shared):
    cycle = np.loadtxt(shared / "data/cycles/udds.csv", delimiter=",", skiprows=1)
    assert_agreement(simrun, cycle[:, 1])


def test_a_made_up_cycle(simrun):
    phase = np.arange(901) * np.pi / 300
    assert_agreement(simrun, (15 + 4 * np.sin(7 * phase)) * np.sin(phase) ** 2)
