"""The energy of a drive cycle, against SUMO's model of an electric vehicle."""
import shutil
import subprocess

import numpy as np
import pytest

CAR = """battery = {model = "circuit", cells_in_series = 96, initial_soc_percent = 80}
cell = {capacity_ah = 150, resistance_ohm = 0.001}
vehicle.mps_per_rpm = 0.01
profile.file = "cycle.csv"
[drivetrain]
mass_kg = 1600
drag_area_m2 = 0.66
air_density_kg_m3 = 1.2041
rolling_resistance = 0.009
efficiency = 0.9
max_accel_mps2 = 5
max_brake_mps2 = 5
"""
SUMO_CAR = dict(
    vehicleMass=1600, frontSurfaceArea=2.2, airDragCoefficient=0.3, rollDragCoefficient=0.009,
    internalMomentOfInertia=0, radialDragCoefficient=0, constantPowerIntake=0,
    propulsionEfficiency=0.9, recuperationEfficiency=0.9)

pytestmark = pytest.mark.skipif(not shutil.which("emissionsDrivingCycle"), reason="needs SUMO")


def assert_agreement(simrun, speeds_mps):
    rows = [f"{second};{speed}\n" for second, speed in enumerate(speeds_mps)]
    simrun.write("cycle.csv", "time_s,speed_mps\n" + "".join(rows).replace(";", ","))
    simrun.write("cycle.txt", "".join(rows))
    values = "".join(f'<param key="{key}" value="{value}"/>' for key, value in SUMO_CAR.items())
    simrun.write("car.xml", '<additional><vType id="car" emissionClass="Energy/unknown">'
                            f"{values}</vType></additional>")
    # "-X never" keeps SUMO from fetching schemas.
    subprocess.run("emissionsDrivingCycle -X never -t cycle.txt -a --additional-files car.xml "
                   "--vtype car -e Energy/unknown -o sumo.csv".split(),
                   cwd=simrun.folder, check=True, capture_output=True)
    sumo_wh = np.loadtxt(simrun.folder / "sumo.csv", delimiter=";")[:, -1].sum()
    summary = simrun.summary(simrun.write("car.toml", CAR))
    print(f"simrun {summary['energy_j'] / 3600:.2f} Wh, SUMO {sumo_wh:.2f} Wh")
    assert summary["profile_missed_s"] == 0
    assert summary["energy_j"] / 3600 == pytest.approx(sumo_wh, rel=0.003)


def test_udds(simrun, shared):
    cycle = np.loadtxt(shared / "data/cycles/udds.csv", delimiter=",", skiprows=1)
    assert_agreement(simrun, cycle[:, 1])


def test_a_made_up_cycle(simrun):
    phase = np.arange(901) * np.pi / 300
    assert_agreement(simrun, (15 + 4 * np.sin(7 * phase)) * np.sin(phase) ** 2)
