"""The model drawn over each measured discharge, and the curves that were fitted."""

from itertools import groupby

import numpy as np
from matplotlib.ticker import LogLocator

from ...fit import Discharge, Fit
from ...log import Array
from ..drawing import COLOURS, legend_above, panel_grid
from ..markup import note, tag
from ..plots.plot import Line, Panel, TimePlot
from ..plots.static import time_chart
from ..section import Chart, Parts
from ..thinning import read_trace

PER_CHART = 3
MOST_CHARTS = 24


def discharges(fit: Fit) -> Parts:
    groups = [list(group) for _, group in
              groupby(fit.discharges, lambda each: (each.file, (each.number - 1) // PER_CHART))]
    for index, group in enumerate(groups[:MOST_CHARTS], 1):
        panels = [Panel("Voltage", "V", [], height=1.7), Panel("Model − measured", "mV", []),
                  Panel("Cell temperature", "°C", [])]
        for discharge, colour in zip(group, COLOURS * PER_CHART):
            add_lines(discharge, colour, panels, len(fit.discharges))
        times_s = [each.columns["time_s"] for each in group]
        plot = TimePlot(panels, max(each[-1] for each in times_s), max(map(len, times_s)),
                        f"discharges {index}", "Time since the discharge began")
        yield tag("h3", group[0].file)
        yield time_chart(f"discharges-{index}", plot)
    if len(groups) > MOST_CHARTS:
        yield note(f"The first {MOST_CHARTS} of {len(groups):,} figures.")


def add_lines(discharge: Discharge, colour: str, panels: list[Panel], count: int) -> None:
    columns = discharge.columns

    def trace(values: Array) -> Array:
        return read_trace(lambda rows: [columns["time_s"][rows], values[rows]], len(values),
                          5 * count)

    name = f"{discharge.number}{' (held out)' if discharge.held_out else ''}"
    for panel, column in (panels[0], "voltage_v"), (panels[2], "temp_c"):
        if np.isfinite(measured := columns[f"measured_{column}"]).any():
            panel.lines.append(Line(f"measured {name}", trace(measured), colour, is_backdrop=True))
        panel.lines.append(Line(f"model {name}", trace(columns[f"model_{column}"]), colour))
    error_mv = 1000 * (columns["model_voltage_v"] - columns["measured_voltage_v"])
    panels[1].lines.append(Line(f"discharge {name}", trace(error_mv), colour))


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
