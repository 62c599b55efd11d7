"""Each result against each varied key."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator

from ..drawing import BLUE, RED, new_figure, wrapped
from ..markup import note
from ..section import Chart, Parts
from ..wording import shortened, with_unit
from .statistics import group_means
from .study import Factor, Outcome, Study

COLUMNS = 4
MAX_FACTORS = 8
MAX_NAMES = 12


def parts(study: Study) -> Parts:
    if not study.outcomes:
        return
    factors = sorted(study.varied, key=lambda each: -study.effect(each, study.outcomes[0]).share)
    for start in range(0, min(len(factors), MAX_FACTORS), COLUMNS):
        yield chart(f"responses-{start // COLUMNS + 1}", factors[start:start + COLUMNS], study)
    if len(factors) > MAX_FACTORS:
        yield note(f"The {MAX_FACTORS} of {len(factors)} keys that move the first result most.")


def chart(name: str, factors: list[Factor], study: Study) -> Chart:
    figure = new_figure(0.8 + 1.5 * len(study.outcomes))
    grid = figure.subplots(len(study.outcomes), len(factors), sharex="col", sharey="row",
                           squeeze=False)
    for row, outcome in zip(grid, map(Outcome.in_everyday_unit, study.outcomes)):
        row[0].set_ylabel(wrapped(outcome.label, 18))
        for axes, factor in zip(row, factors):
            draw_response(axes, factor, outcome)
    for axes, factor in zip(grid[-1], factors):
        name_axis(axes.xaxis, factor)
    figure.align_ylabels(grid[:, 0])
    return Chart(name, figure, "The mean of the cases at each value, within their lowest and "
                 "highest. Dashed lines are the limits of checks."
                 + " Keys with many values are binned." * any(each.is_binned for each in factors))


def name_axis(axis: Axis, factor: Factor) -> None:
    axis.set_label_text(with_unit(shortened(factor.key, 32), factor.unit), fontsize=8)
    if factor.is_text:
        places = range(0, len(factor.levels), -(-len(factor.levels) // MAX_NAMES))
        names = [shortened(factor.levels[place], 18) for place in places]
        crowded = axis.axis_name == "x" and sum(map(len, names)) > 22
        axis.set_ticks(places, names, **({"rotation": 30, "ha": "right"} if crowded else {}))
    elif len(factor.levels) <= 4 and np.diff(factor.levels).min() > np.ptp(factor.levels) / 5:
        axis.set_ticks(factor.levels, [f"{level:.4g}" for level in factor.levels])
    else:
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))


def draw_response(axes: Axes, factor: Factor, outcome: Outcome) -> None:
    count = len(factor.levels)
    means, _ = group_means(factor.level_of_case, count, outcome.values)
    lowest, highest = np.full(count, np.nan), np.full(count, np.nan)
    order = np.argsort(factor.level_of_case.astype(np.uint16), kind="stable")
    present, starts = np.unique(factor.level_of_case[order], return_index=True)
    lowest[present] = np.fmin.reduceat(outcome.values[order], starts)
    highest[present] = np.fmax.reduceat(outcome.values[order], starts)
    if factor.is_text:
        axes.vlines(range(count), lowest, highest, color=BLUE, alpha=0.2, linewidth=8)
        axes.plot(means, "o", color=BLUE, markersize=4)
        axes.set_xlim(-0.5, count - 0.5)
    else:
        axes.fill_between(factor.levels, lowest, highest, color=BLUE, alpha=0.15, linewidth=0)
        axes.plot(factor.levels, means, "o-", color=BLUE, markersize=3.5 if count <= 24 else 1.5)
    for level in outcome.limits:
        axes.axhline(level, color=RED, linestyle="--", linewidth=1)
