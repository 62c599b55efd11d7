"""A fitted vehicle against its measured trips."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from ...fit import Fit, Trip
from ..drawing import BLUE, GREY, INK, ORANGE, legend_above, panel_grid
from ..markup import note, table, tiles
from ..section import Chart, Parts
from ..thinning import thin

MOST_OVERLAYS = 12
USES = {False: "fitted", True: "held out"}


def errors(fit: Fit) -> Parts:
    by_use = {use: [trip.energy_error_percent for trip in fit.trips if trip.held_out == held_out]
              for held_out, use in USES.items()}
    yield tiles(tile for use, percents in by_use.items() if percents for tile in (
        (f"Mean error in energy, {use}", f"{np.mean(np.abs(percents)):.1f} %"),
        (f"Bias, {use}", f"{np.mean(percents):+.1f} %")))
    yield table(
        ["Trip", "Use", "Time (s)", "Distance (km)", "Measured (Wh)", "Model (Wh)", "Error (%)",
         "RMS (W)"],
        [[trip.file, USES[trip.held_out], round(trip.columns["time_s"][-1]),
          *(float(f"{value:.4g}") for value in (
              trip.distance_m / 1000, trip.measured_energy_j / 3600, trip.model_energy_j / 3600)),
          round(trip.energy_error_percent, 1), float(f"{trip.rms_power_error_w:.3g}")]
         for trip in fit.trips])
    yield note("The simulator drove each trip on the base and the fragment. "
               "A positive error means that the model took more than was measured.")
    figure, (energies, percents) = panel_grid(2, 2, 3.6)
    draw_energies(fit.trips, energies)
    legend_above(energies)
    draw_errors_by_speed(fit.trips, percents)
    yield Chart("energy", figure, "Each point is a trip. The band is 10 % wide on either side.")


def marker_style(held_out: bool) -> dict[str, str]:
    return {"linestyle": "", "marker": "s" if held_out else "o", "label": USES[held_out],
            "color": ORANGE if held_out else BLUE}


def draw_energies(trips: Sequence[Trip], axes: Axes) -> None:
    watt_hours = np.array([[trip.measured_energy_j, trip.model_energy_j] for trip in trips]) / 3600
    ends = np.array([min(0, 1.1 * watt_hours.min()), max(0, 1.1 * watt_hours.max())])
    if watt_hours.min() > 0 and watt_hours.max() > 10 * watt_hours.min():
        ends = np.array([watt_hours.min() / 1.5, watt_hours.max() * 1.5])
        axes.set(xscale="log", yscale="log")
        for axis in axes.xaxis, axes.yaxis:
            axis.set_major_locator(LogLocator(subs=(1, 3)))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter("")
    axes.fill_between(ends, 0.9 * ends, 1.1 * ends, color=GREY, alpha=0.15, linewidth=0)
    axes.plot(ends, ends, color=GREY, linewidth=0.8)
    for trip, (measured, model) in zip(trips, watt_hours):
        axes.plot(measured, model, **marker_style(trip.held_out))
    axes.set(xlabel="Measured energy (Wh)", ylabel="Model's energy (Wh)", xlim=ends, ylim=ends)


def draw_errors_by_speed(trips: Sequence[Trip], axes: Axes) -> None:
    axes.axhspan(-10, 10, color=GREY, alpha=0.15, linewidth=0)
    axes.axhline(0, color=GREY, linewidth=0.8)
    for trip in trips:
        axes.plot(trip.distance_m / trip.columns["time_s"][-1], trip.energy_error_percent,
                  **marker_style(trip.held_out))
    axes.set(xlabel="Mean speed (m/s)", ylabel="Error in energy (%)")


def overlays(fit: Fit) -> Parts:
    numbered = list(enumerate(fit.trips, 1))
    numbered.sort(key=lambda each: (not each[1].held_out, -abs(each[1].energy_error_percent)))
    if len(numbered) > MOST_OVERLAYS:
        yield note(f"{MOST_OVERLAYS} of {len(numbered)} trips: those held out, then the worst.")
    for number, trip in sorted(numbered[:MOST_OVERLAYS], key=lambda each: each[0]):
        figure, panels = panel_grid(3, 1, 1.5)
        draw_trip(trip, panels)
        yield Chart(f"trip-{number}", figure, f"{trip.file} ({USES[trip.held_out]})")


def draw_trip(trip: Trip, panels: list[Axes]) -> None:
    """Powers are means from one row to the next."""
    time_s, power_w = trip.columns["time_s"], trip.columns["measured_power_w"]
    step_s = np.diff(time_s)
    measured_w = (power_w[1:] + power_w[:-1]) / 2
    model_j = trip.columns["model_energy_j"]
    model_w = np.diff(model_j) / np.where(step_s > 0, step_s, np.nan)
    columns = [time_s[1:], trip.columns["speed_mps"][1:], measured_w, model_w,
               np.cumsum(measured_w * step_s) / 3600, model_j[1:] / 3600]
    seconds, speed, *pairs = thin(lambda rows: [column[rows] for column in columns], len(step_s))
    watts, unit = (1000, "kW") if np.abs(power_w).max() > 5000 else (1, "W")
    panels[2].plot(seconds, speed, color=GREY)
    for axes, measured, model in ((panels[0], pairs[0] / watts, pairs[1] / watts),
                                  (panels[1], pairs[2], pairs[3])):
        axes.plot(seconds, measured, color=ORANGE, linewidth=2.6, alpha=0.7, label="measured")
        axes.plot(seconds, model, color=INK, linewidth=0.8, label="model")
    for axes, label in zip(panels, (f"Power ({unit})", "Energy (Wh)", "Speed (m/s)")):
        axes.set(ylabel=label, xlim=(0, time_s[-1]))
    panels[2].set_xlabel("Time (s)")
    legend_above(panels[0])
