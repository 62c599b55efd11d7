"""Draws a plot against time with matplotlib."""

import numpy as np
from matplotlib.axes import Axes

from ...log import Array
from ..drawing import DASHES, legend_above, new_figure, wrapped
from ..section import Chart
from ..thinning import BUCKETS, thin_trace
from ..units import scale_of
from ..wording import with_unit
from .lanes import MAX_BARS, draw_events, draw_states, visible_bars
from .plot import Line, Panel, Strip, TimePlot

BUCKETS_OF_A_FIGURE = 30_000  # for all its lines together, which bounds the size of its SVG
# A line that crosses its own range more often would fill its panel, and so is drawn as a band.
MAX_CROSSINGS = 200
BANDS = 100
LANE_HEIGHT = 0.17  # as a share of a panel's


def time_chart(name: str, plot: TimePlot, caption: str = "") -> Chart:
    heights = list(map(height_of, plot.rows))
    figure = new_figure(0.7 + 1.2 * sum(heights))
    all_axes = figure.subplots(len(heights), sharex=True, squeeze=False,
                               height_ratios=heights)[:, 0]
    unit_s, unit = scale_of(plot.end_s, "s")
    all_axes[-1].set(xlabel=with_unit(plot.time_title, unit), xlim=(0, plot.end_s / unit_s))
    panels = [axes for axes, row in zip(all_axes, plot.rows) if isinstance(row, Panel)]
    buckets = min(BUCKETS, max(BUCKETS_OF_A_FIGURE // max(len(plot.lines), 1), 1))
    for axes, row in zip(all_axes, plot.rows):
        if isinstance(row, Panel):
            draw_panel(axes, row, unit_s, buckets)
        elif row.has_events:
            draw_events(axes, panels, row, unit_s)
        else:
            draw_states(axes, row, unit_s)
    figure.align_ylabels(panels)
    if any(is_crowded(line.trace) for line in plot.lines):
        caption += " Where a line swings too often to be seen, a band gives its range and mean."
    if any(len(lane.spans_s) > MAX_BARS for strip in plot.strips if not strip.has_events
           for lane in strip.lanes):
        caption += " Where a state comes too often to be seen, the height is its share of the time."
    return Chart(name, figure, caption.strip(), plot)


def height_of(row: Strip | Panel) -> float:
    if isinstance(row, Panel):
        return row.height + 0.25 * any(line.name for line in row.lines)
    return 0.1 + LANE_HEIGHT * len(row.rows)


def draw_panel(axes: Axes, panel: Panel, unit_s: float, buckets: int) -> None:
    for line in panel.lines:
        draw_line(axes, line, unit_s, buckets, band_alpha=0.2 / len(panel.lines))
    for level in panel.levels:
        axes.plot([level.from_s / unit_s, level.until_s / unit_s], [level.value] * 2,
                  "D" if level.from_s == level.until_s else "--", color=level.colour,
                  linewidth=1.1, markerfacecolor="none", markersize=5, clip_on=False,
                  label=level.name)
    if shading := panel.shading:
        axes.broken_barh(visible_bars(shading.spans_s / unit_s, axes.get_xlim()[1]), (0, 1),
                         transform=axes.get_xaxis_transform(), facecolor=shading.colour, alpha=0.15)
    if panel.extent:
        axes.set_ylim(panel.extent)
    axes.set_ylabel(wrapped(with_unit(panel.title, panel.unit), 16))
    legend_above(axes, 4)


def draw_line(axes: Axes, line: Line, unit_s: float, buckets: int, band_alpha: float) -> None:
    if is_crowded(line.trace):
        time_s, lowest, values, highest = bands(line.trace, BANDS)
        axes.fill_between(time_s / unit_s, lowest, highest, color=line.colour, alpha=band_alpha,
                          linewidth=0)
    else:
        time_s, values = thin_trace(line.trace, buckets)
    axes.plot(time_s / unit_s, values, color=line.colour, linestyle=DASHES[line.dashes],
              label=line.name or None, linewidth=3.5 if line.is_backdrop else 1.3,
              alpha=0.4 if line.is_backdrop else None)


def is_crowded(trace: Array) -> bool:
    values = trace[1][np.isfinite(trace[1])]
    return len(values) > 0 and bool(np.abs(np.diff(values)).sum() > MAX_CROSSINGS * np.ptp(values))


def bands(trace: Array, count: int) -> Array:
    """Rows of time, lowest value, mean over time and highest value, at both ends of each band."""
    time_s, values = trace[:, np.isfinite(trace[1])]
    edges_s = np.linspace(time_s[0], time_s[-1], count + 1)
    starts = np.unique(np.searchsorted(time_s, edges_s[:-1]))
    # Each row stands for the time that is nearer to it than to its neighbours.
    weights = np.gradient(time_s) + 1e-12
    means = np.add.reduceat(values * weights, starts) / np.add.reduceat(weights, starts)
    levels = [np.minimum.reduceat(values, starts), means, np.maximum.reduceat(values, starts)]
    ends = np.r_[starts[1:], len(time_s)] - 1
    both_ends_s = time_s[np.column_stack([starts, ends]).ravel()]
    return np.vstack([both_ends_s, np.repeat(levels, 2, axis=1)])
