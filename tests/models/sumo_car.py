"""One electric car, described for simrun and for SUMO."""
import subprocess

import numpy as np

SCENARIO = """battery = {model = "circuit", cells_in_series = 96, initial_soc_percent = 80}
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
PARAMETERS = dict(
    vehicleMass=1600, frontSurfaceArea=2.2, airDragCoefficient=0.3, rollDragCoefficient=0.009,
    internalMomentOfInertia=0, radialDragCoefficient=0, constantPowerIntake=0,
    propulsionEfficiency=0.9, recuperationEfficiency=0.9)


def prepare(folder, speeds_mps):
    """Writes a cycle with a row each second for both, and returns SUMO's command for it."""
    rows = "".join(f"{second};{speed}\n" for second, speed in enumerate(speeds_mps))
    (folder / "cycle.csv").write_text("time_s,speed_mps\n" + rows.replace(";", ","))
    (folder / "cycle.txt").write_text(rows)
    values = "".join(f'<param key="{key}" value="{value}"/>' for key, value in PARAMETERS.items())
    (folder / "car.xml").write_text('<additional><vType id="car" emissionClass="Energy/unknown">'
                                    f"{values}</vType></additional>")
    # "-X never" keeps SUMO from fetching schemas.
    return ["emissionsDrivingCycle", "-X", "never", "-t", folder / "cycle.txt", "-a",
            "--additional-files", folder / "car.xml", "--vtype", "car", "-e", "Energy/unknown"]


def energy_wh(folder, command):
    subprocess.run([*command, "-o", folder / "sumo.csv"], check=True, capture_output=True)
    return np.loadtxt(folder / "sumo.csv", delimiter=";")[:, -1].sum()
