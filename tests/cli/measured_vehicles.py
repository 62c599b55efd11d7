"""Fits the shipped i3 and Husky to their logs.

As a program, it prints the figures of docs/reference/validation.md and draws its plot:

    python3 tests/cli/measured_vehicles.py build/simrun ../shared/data/measured PLOT.png
"""
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

import h5py
import numpy as np

VEHICLES = Path(__file__).resolve().parents[2] / "scenarios/vehicles"
I3_FITTED = ["A01", "A11", "A21", "A25", "B11", "B26", "B33"]
I3_OTHERS = ["A14", "A24", "B34"]
I3_FLAGS = {"bmw_i3": [], "bmw_i3_climate": ["--extra-load", "none"]}
HUSKIES = [f"husky_{ground}" for ground in ("asphalt", "flooring", "ice", "sandy_loam")]


def i3_logs(data, trips):
    return [data / f"bmw_i3/Trip{trip}.csv" for trip in trips]


def fitted_logs(data, name):
    if name in I3_FLAGS:
        return i3_logs(data, I3_FITTED)
    return sorted(data.glob(f"husky/{name.removeprefix('husky_')}_*.csv"))


def fit(command, name, logs, others=()):
    """The fitted keys, and the measured and the model's Wh of each of the other logs."""
    base = VEHICLES / ("bmw_i3_base.toml" if name in I3_FLAGS else "husky_base.toml")
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([*command, "fit", "vehicle", *logs, *I3_FLAGS.get(name, []), "--base", base,
                        *(f"--validate={log}" for log in others), "-o", f"{folder}/v.toml"],
                       check=True, stdout=subprocess.DEVNULL)
        with h5py.File(f"{folder}/v.fit.h5") as record:
            trips = [record[f"trips/{len(logs) + index}"] for index in range(len(others))]
            joules = [(trip.attrs["measured_energy_j"], trip["model_energy_j"][-1])
                      for trip in trips]
        return tomllib.loads(Path(f"{folder}/v.toml").read_text()), np.array(joules) / 3600


def each_left_out(command, data, name):
    logs = fitted_logs(data, name)
    return np.vstack([fit(command, name, [log for log in logs if log != other], [other])[1]
                      for other in logs])


def errors_percent(watt_hours):
    return 100 * (watt_hours[:, 1] / watt_hours[:, 0] - 1)


def main(program, data, picture):
    from matplotlib.figure import Figure
    figure = Figure(figsize=(9, 4.4), layout="constrained")
    car, robot = figure.subplots(1, 2)
    labels = {"bmw_i3": "with the logged extra load", "bmw_i3_climate": "from the ambient alone"}
    for name, marker in zip([*I3_FLAGS, *HUSKIES], "o^o^sD"):
        watt_hours = each_left_out([program], data, name)
        print(name, f"left out: {abs(errors_percent(watt_hours)).mean():.1f} %")
        if name in I3_FLAGS:
            others = fit([program], name, fitted_logs(data, name), i3_logs(data, I3_OTHERS))[1]
            watt_hours = np.vstack([watt_hours, others])
            errors, is_summer = errors_percent(watt_hours), np.char.startswith(
                I3_FITTED + I3_OTHERS, "A")
            print(f"  others: {abs(errors_percent(others)).mean():.1f} %")
            print(f"  bias: {errors[is_summer].mean():+.1f} % in summer, "
                  f"{errors[~is_summer].mean():+.1f} % in winter")
        print(f"  worst: {max(errors_percent(watt_hours), key=abs):+.0f} %")
        (car if name in I3_FLAGS else robot).plot(
            *watt_hours.T, marker, alpha=0.8, label=labels.get(name, name[6:].replace("_", " ")))
    robot.set(xscale="log", yscale="log")
    for axes, title, ends in (car, "BMW i3", (0, 3000)), (robot, "Husky", (0.1, 20)):
        axes.fill_between(ends, np.multiply(ends, 0.9), np.multiply(ends, 1.1), color="0.88",
                          label="within 10 %")
        axes.set(title=title, xlim=ends, ylim=ends, xlabel="Measured energy (Wh)",
                 ylabel="Predicted energy (Wh)")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_major_formatter("{x:g}")
        axes.legend(frameon=False)
    figure.savefig(picture, dpi=100)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), sys.argv[3])
