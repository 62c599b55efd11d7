"""The energy that each node of a route took."""

import numpy as np
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ...log import Array
from ...run import Run
from ..drawing import BLUE, RED, legend_above, panel_grid
from ..markup import badge, note, table
from ..section import Chart, Parts
from ..thinning import drawable, thin
from ..units import quantity, scale_of
from ..wording import Amount, number
from .energy import J_PER_WH
from .panels import is_shift
from .places import places_of, stations_at, stations_of

MAX_BARS = 60
MAX_ROWS = 30


def parts(run: Run) -> Parts:
    count = run.message_count("RouteLeg")
    if not count:
        return
    legs = run.messages("RouteLeg")
    if is_shift(run):
        yield from legs_of_shift(run, legs)
        return
    reached, order = legs["reached"], np.arange(count)
    distances_km = np.where(legs["distance_m"] > 0, legs["distance_m"] / 1000, np.nan)
    wh_per_km = legs["energy_j"] / J_PER_WH / distances_km
    stations = stations_at(legs, stations_of(run))
    nodes = legs["node"] if not any(stations) else order  # each of a mission's legs is a node 0
    if count > 1:
        figure, panels = panel_grid(2, 2, 2.3)
        size_j, unit = scale_of(np.abs(legs["energy_j"]).max(), "J")
        for axes, values, title in zip(
                panels, drawable(np.array([legs["energy_j"] / size_j, wh_per_km])),
                (f"Energy ({unit})", "Consumption (Wh/km)")):
            if count <= MAX_BARS:
                axes.bar(order, values, 0.7, color=BLUE)
            else:
                axes.plot(*thin(lambda rows: [order[rows], values[rows]], count), color=BLUE)
                axes.update_datalim([(0, 0)])
            if not reached.all():
                axes.plot(order[~reached], values[~reached], "X", color=RED, label="Missed")
            axes.set(xlabel="Node", ylabel=title, xlim=(-0.6, count - 0.4))
            axes.xaxis.set_major_locator(MaxNLocator(integer=True))
            axes.xaxis.set_major_formatter(FuncFormatter(
                lambda at, _: str(nodes[int(at)]) if 0 <= at < count else ""))
            legend_above(axes)
        yield Chart("route", figure, "The drive to each node, in the order driven.")

    shown = np.sort(np.lexsort((-legs["energy_j"], reached))[:MAX_ROWS])
    names = [f"{nodes[row]}: {station.name}" if (station := stations[row]) else str(nodes[row])
             for row in shown]
    yield table(
        ["Node", "Result", "Where (m)", "Time", "Distance", "Energy", "Consumption"],
        ([name, badge("good", "reached") if leg["reached"] else badge("bad", "missed"),
          where(leg), *costs(leg), quantity(rate, "Wh/km")]
         for name, leg, rate in zip(names, legs[shown], wh_per_km[shown])))
    if count > MAX_ROWS:
        yield note(f"{MAX_ROWS} of {count:,} nodes: missed ones, then those that took most energy.")


def where(leg: Array) -> Amount:
    return Amount(", ".join(number(round(float(leg[name]), 2))
                            for name in ("target_x_m", "target_y_m")))


def costs(legs: Array) -> list[Amount]:
    """The time, distance and energy of one leg, or their means over several."""
    return [quantity(float(legs[name].mean()), unit)
            for name, unit in (("duration_s", "s"), ("distance_m", "m"), ("energy_j", "J"))]


def legs_of_shift(run: Run, legs: Array) -> Parts:
    """A shift drives the same legs all day, so those that end at one point share a row."""
    _, firsts, target_of_leg = np.unique(np.column_stack([legs["target_x_m"], legs["target_y_m"]]),
                                         axis=0, return_index=True, return_inverse=True)
    shown = np.sort(firsts)[:MAX_ROWS]
    groups = [legs[target_of_leg == target_of_leg[row]] for row in shown]
    yield table(["To", "Where (m)", "Reached", "Missed", "Time", "Distance", "Energy"], (
        [place.name if place else "a waypoint", where(group[0]), group["reached"].sum(),
         (~group["reached"]).sum(), *costs(group)]
        for place, group in zip(stations_at(legs[shown], places_of(run)), groups)))
    yield note("Time, distance and energy are the means of one drive from the point before."
               + f" These are the first {MAX_ROWS} of {len(firsts):,} points."
               * (len(firsts) > MAX_ROWS))
