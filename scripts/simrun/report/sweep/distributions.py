"""How each result is spread over the cases."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from ..drawing import BLUE, INK, ORANGE, legend_above, panel_grid, wrapped
from ..section import Chart, Parts
from .study import Outcome, Study


def parts(study: Study) -> Parts:
    if not study.outcomes:
        return
    figure, panels = panel_grid(len(study.outcomes), 3, 2.2)
    for axes, outcome in zip(panels, map(Outcome.in_everyday_unit, study.outcomes)):
        known = np.isfinite(outcome.values)
        bins = int(np.clip(known.sum() ** 0.5, 8, 40))
        total, edges = np.histogram(outcome.values[known], bins)
        passing, _ = np.histogram(outcome.values[known & study.passed], edges)
        axes.stairs(passing, edges, fill=True, color=BLUE, label="Passed")
        if not study.passed.all():
            axes.stairs(total, edges, baseline=passing, fill=True, color=ORANGE, label="Failed")
        for level in outcome.limits:
            axes.axvline(level, color=INK, linestyle="--", linewidth=1, label="Limit")
        axes.set(xlabel=wrapped(outcome.label, 40), ylabel="Cases", ylim=(0, None))
        axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))
        axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    legend_above(panels[0])
    yield Chart("distributions", figure, "A case counts as failed if it fails any check.")
