"""The model drawn over each measured discharge, and the curves that were fitted."""

from itertools import groupby

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from ...fit import Discharge, Fit
from ..drawing import COLOURS, GREY, legend_above, panel_grid
from ..section import Chart, Parts
from ..thinning import thin

DRAWN = ("time_s", "measured_voltage_v", "model_voltage_v", "measured_temp_c", "model_temp_c")
PER_CHART = 3


def discharges(fit: Fit) -> Parts:
    groups = groupby(fit.discharges, lambda each: (each.file, (each.number - 1) // PER_CHART))
    for index, ((file, _), group) in enumerate(groups):
        figure, panels = panel_grid(3, 1, 1.9)
        for discharge, colour in zip(group, COLOURS * PER_CHART):
            draw(discharge, colour, panels)
        for axes, label in zip(panels, ("Voltage (V)", "Model − measured (mV)", "Cell (°C)")):
            axes.set_ylabel(label)
        panels[1].axhline(0, color=GREY, linewidth=0.8)
        panels[2].set_xlabel("Time since the discharge began (min)")
        legend_above(panels[0])
        yield Chart(f"discharges-{index + 1}", figure, file)


def draw(discharge: Discharge, colour: str, panels: list[Axes]) -> None:
    columns = [discharge.columns[name] for name in DRAWN]
    time_s, measured_v, model_v, measured_c, model_c = thin(
        lambda rows: [column[rows] for column in columns], len(columns[0]))
    minutes = time_s / 60
    name = f"{discharge.number}{' (held out)' if discharge.held_out else ''}"
    for axes, measured, model in (panels[0], measured_v, model_v), (panels[2], measured_c, model_c):
        if np.isfinite(measured).any():
            axes.plot(minutes, measured, color=colour, linewidth=3.5, alpha=0.35,
                      label=f"measured {name}")
        axes.plot(minutes, model, color=colour, linewidth=1.1, label=f"model {name}")
    panels[1].plot(minutes, 1000 * (model_v - measured_v), color=colour)


def curves(fit: Fit) -> Parts:
    cell = fit.scenario["cell"]
    figure, panels = panel_grid(2, 2, 2.6)
    factors = {"series": cell["resistance_factor"],
               **{f"pair {number}": pair.get("resistance_factor")
                  for number, pair in enumerate(cell["rc"], 1)},
               "diffusion": cell.get("diffusion_factor")}
    panels[0].plot(cell["soc_percent"], cell["ocv_v"], marker=".", color=COLOURS[0])
    panels[0].set(xlabel="State of charge (%)", ylabel="Open-circuit voltage (V)")
    for (name, factor), colour in zip(factors.items(), COLOURS):
        if factor:  # A fit by an older release has the first alone.
            panels[1].plot(cell["soc_percent"], factor, marker=".", color=colour, label=name)
    panels[1].set(xlabel="State of charge (%)", ylabel="Factor", yscale="log")
    panels[1].yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    panels[1].yaxis.set_major_formatter("{x:g}")
    panels[1].yaxis.set_minor_formatter("")
    legend_above(panels[1])
    yield Chart("curves", figure, f"100 % is {cell['capacity_ah']} Ah.")
