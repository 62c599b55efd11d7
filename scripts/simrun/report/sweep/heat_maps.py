"""Each result over the two keys that move it most."""

import numpy as np
from matplotlib.axes import Axes

from ...log import Array
from ..drawing import INK, panel_grid
from ..section import Chart, Parts
from .responses import name_axis
from .statistics import even_groups, group_means
from .study import Factor, Outcome, Study, binned

MAX_MAPS = 4
LEAST_INFLUENCE = 1e-4
MAX_MARKED_CELLS = 1500
LEAST_FILLED = 2 / 3


def parts(study: Study) -> Parts:
    maps = [(study.effect(pair[1], outcome).share, *pair, outcome)
            for outcome in study.outcomes if (pair := axes_for(study, outcome))]
    if not maps:
        return
    # A result that only one key moves would be mere stripes.
    maps = [each for each in maps if each[0] > LEAST_INFLUENCE][:MAX_MAPS] or maps[:1]
    figure, panels = panel_grid(len(maps), 2, 3.1 if len(maps) > 1 else 4)
    for axes, (_, across, up, outcome) in zip(panels, maps):
        fails = np.zeros(study.sweep.cases, bool)
        for check in outcome.checks:
            fails |= ~(study.sweep.check_margins(check) >= 0) & study.finished
        draw_map(axes, coarse(study, across), coarse(study, up), outcome.in_everyday_unit(), fails)
    yield Chart("heat-maps", figure, "The mean of each cell's cases, over the key that moves "
                "the result most and the next that varies apart from it. "
                "A dot: some case there fails the check on this result.")


def axes_for(study: Study, outcome: Outcome) -> tuple[Factor, Factor] | None:
    if len(study.varied) < 2:
        return None
    first, *others = sorted(study.varied, key=lambda each: -study.effect(each, outcome).share)
    return next(((first, other) for other in others if vary_apart(first, other)), None)


def vary_apart(one: Factor, other: Factor) -> bool:
    """Keys that change together, as a table's columns may, would fill only a diagonal."""
    rows, columns = (each.level_of_case if each.is_text else even_groups(each.values, 3)
                     for each in (one, other))
    filled = len(np.unique(rows * (columns.max() + 1) + columns))
    return filled > LEAST_FILLED * len(np.unique(rows)) * len(np.unique(columns))


def coarse(study: Study, factor: Factor) -> Factor:
    """Random values get bins wide enough for most cells to hold several cases."""
    if factor.is_text or not factor.is_binned and len(factor.levels) < len(factor.values):
        return factor
    trials = study.trial_count(factor.key) or len(factor.values)
    bins = int(np.clip((trials / 4) ** 0.5, 2, 30))
    return binned(factor.key, factor.unit, factor.values, bins)


def centres(factor: Factor) -> Array:
    return np.arange(len(factor.levels)) if factor.is_text else factor.levels


def draw_map(axes: Axes, across: Factor, up: Factor, outcome: Outcome, fails: Array) -> None:
    rows, columns = len(up.levels), len(across.levels)
    cell_of_case = up.level_of_case * columns + across.level_of_case
    means, _ = group_means(cell_of_case, rows * columns, outcome.values)
    mesh = axes.pcolormesh(centres(across), centres(up), means.reshape(rows, columns),
                           shading="nearest", cmap="cividis", rasterized=True)
    axes.figure.colorbar(mesh, ax=axes).outline.set_visible(False)
    row, column = np.divmod(np.unique(cell_of_case[fails]), columns)
    size = float(np.clip(90 / max(rows, columns), 1.2, 4.5))
    axes.plot(centres(across)[column], centres(up)[row], "o", color="white", markersize=size,
              markeredgecolor=INK, markeredgewidth=size / 8, rasterized=len(row) > MAX_MARKED_CELLS)
    axes.set_title(outcome.label, loc="left")
    axes.grid(False)
    name_axis(axes.xaxis, across)
    name_axis(axes.yaxis, up)
