"""A fitted vehicle against its measured trips."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from ...fit import Fit, Trip
from ...log import Array
from ..drawing import BLUE, GREY, INK, ORANGE, legend_above, panel_grid
from ..markup import note, table, tag
from ..plots.plot import Line, Panel, TimePlot
from ..plots.static import time_chart
from ..section import Chart, Parts
from ..thinning import read_trace
from ..units import duration, quantity, scale_of
from ..wording import Amount
from .tables import USES, use_of

MOST_OVERLAYS = 12


def errors(fit: Fit) -> Parts:
    figure, (energies, percents) = panel_grid(2, 2, 3.2)
    draw_energies(fit.trips, energies)
    legend_above(energies)
    draw_errors_by_speed(fit.trips, percents)
    yield Chart("energy", figure, "Each point is a trip. The band is 10 % wide on either side.")
    yield table(
        ["Trip", "Use", "Time", "Distance", "Measured", "Model", "Error", "RMS error in power"],
        [[trip.file, use_of(trip.held_out), duration(trip.columns["time_s"][-1]),
          quantity(trip.distance_m, "m"), quantity(trip.measured_energy_j, "J"),
          quantity(trip.model_energy_j, "J"), Amount(f"{trip.energy_error_percent:+.1f} %"),
          quantity(trip.rms_power_error_w, "W")] for trip in fit.trips])
    yield note("The simulator drove each trip on the base and the fragment. "
               "A positive error means that the model took more than was measured.")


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
        yield tag("h3", f"{trip.file} ({USES[trip.held_out]})")
        yield time_chart(f"trip-{number}", plot_of(trip, f"trip {number}"))


def plot_of(trip: Trip, clock: str) -> TimePlot:
    """Powers are means from one row to the next."""
    time_s, power_w = trip.columns["time_s"], trip.columns["measured_power_w"]
    step_s = np.diff(time_s)
    measured_w = (power_w[1:] + power_w[:-1]) / 2
    model_j = trip.columns["model_energy_j"]
    model_w = np.diff(model_j) / np.where(step_s > 0, step_s, np.nan)

    def trace(values: Array) -> Array:
        return read_trace(lambda rows: [time_s[1:][rows], values[rows]], len(values),
                          5 * MOST_OVERLAYS)

    def pair(title: str, unit: str, measured: Array, model: Array) -> Panel:
        size, unit = scale_of(np.abs(measured).max(), unit)
        return Panel(title, unit, [
            Line("measured", trace(measured / size), ORANGE, is_backdrop=True),
            Line("model", trace(model / size), INK)])

    panels = [pair("Power", "W", measured_w, model_w),
              pair("Energy", "Wh", np.cumsum(measured_w * step_s) / 3600, model_j[1:] / 3600)]
    speed = Line("", trace(trip.columns["speed_mps"][1:]), GREY)
    panels += [Panel("Speed", "m/s", [speed], height=0.7)] * (not speed.is_constant)
    return TimePlot(panels, time_s[-1], len(step_s), clock)
