"""The energy that each node of a route took."""

import numpy as np
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ...run import Run
from ..drawing import BLUE, RED, legend_above, panel_grid
from ..markup import badge, note, table
from ..section import Chart, Parts
from ..thinning import drawable, thin
from .places import stations_at, stations_of

MAX_BARS = 60
MAX_ROWS = 30


def parts(run: Run) -> Parts:
    count = run.message_count("RouteLeg")
    if not count:
        return
    legs = run.messages("RouteLeg")
    reached, order = legs["reached"], np.arange(count)
    per_metre = legs["energy_j"] / np.where(legs["distance_m"] > 0, legs["distance_m"], np.nan)
    stations = stations_at(legs, stations_of(run))
    nodes = legs["node"] if not any(stations) else order  # each of a mission's legs is a node 0
    if count > 1:
        figure, panels = panel_grid(2, 2, 2.3)
        for axes, values, title in zip(panels, drawable(np.array([legs["energy_j"], per_metre])),
                                       ("Energy (J)", "Energy per metre (J/m)")):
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
        ["Node", "Result", "x (m)", "y (m)", "Time (s)", "Distance (m)", "Energy (J)", "J/m"],
        ([name, badge("good", "reached") if leg["reached"] else badge("bad", "missed"),
          leg["target_x_m"], leg["target_y_m"], leg["duration_s"], leg["distance_m"],
          leg["energy_j"], rate] for name, leg, rate in zip(names, legs[shown], per_metre[shown])))
    if count > MAX_ROWS:
        yield note(f"{MAX_ROWS} of {count:,} nodes: missed ones, then those that took most energy.")
