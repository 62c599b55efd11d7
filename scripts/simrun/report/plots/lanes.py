"""Draws states and events. Each has a named lane, so even the briefest needs no colour key."""

import numpy as np
from matplotlib.axes import Axes

from ...log import Array
from ..drawing import GREY, RED
from ..thinning import BUCKETS
from ..wording import shortened
from .plot import Strip

MAX_GUIDES = 30  # more lines across the panels would hide the signals
MAX_GUIDES_OF_A_KIND = 15
MAX_BARS = 150  # A lane with more spans shows their share of the time.
SHARES = 100
LEAST_SHARE = 0.15  # so that a brief state still shows


def draw_states(axes: Axes, states: Strip, unit_s: float) -> None:
    end = axes.get_xlim()[1]
    rows = states.rows
    for row, lane in enumerate(rows):
        if isinstance(lane, str):
            axes.axhline(row, color=GREY, linewidth=0.5)
        elif len(lane.spans_s) <= MAX_BARS:
            axes.broken_barh(visible_bars(lane.spans_s / unit_s, end), (row - 0.36, 0.72),
                             facecolor=lane.colour)
        else:
            edges = np.linspace(0, end, SHARES + 1)
            shares = shares_of_time(lane.spans_s / unit_s, edges)
            heights = 0.72 * np.where(shares > 0, np.maximum(shares, LEAST_SHARE), 0)
            axes.stairs(row + 0.36 - heights, edges, baseline=row + 0.36, fill=True,
                        color=lane.colour)
    name_lanes(axes, [lane if isinstance(lane, str) else lane.name for lane in rows])
    for lane, label in zip(rows, axes.get_yticklabels()):
        label.set_fontweight("bold" if isinstance(lane, str) else "normal")


def draw_events(strip: Axes, panels: list[Axes], events: Strip, unit_s: float) -> None:
    pixel = strip.get_xlim()[1] / BUCKETS
    for row, lane in enumerate(events.lanes):
        times = lane.spans_s[:, 0] / unit_s
        times = times[np.unique(times // pixel, return_index=True)[1]]
        strip.plot(times, np.full(len(times), row), "|" if len(times) > MAX_GUIDES else "v",
                   color=lane.colour, markersize=5, clip_on=False)
    rare = [lane for lane in events.lanes if len(lane.spans_s) <= MAX_GUIDES_OF_A_KIND]
    guides = [(time_s, lane.colour) for lane in rare for time_s in lane.spans_s[:, 0]]
    for axes in panels if len(guides) <= MAX_GUIDES else ():
        for time_s, colour in guides:
            axes.axvline(time_s / unit_s, color=RED if colour == RED else GREY, linewidth=0.6,
                         alpha=0.6, zorder=1)
    name_lanes(strip, [lane.name for lane in events.lanes])


def name_lanes(axes: Axes, names: list[str]) -> None:
    axes.set_yticks(range(len(names)), list(map(shortened, names)), fontsize=8)
    axes.set_ylim(len(names) - 0.45, -0.55)
    axes.tick_params(length=0, pad=6)
    axes.grid(False, axis="y")
    axes.spines[:].set_visible(False)


def shares_of_time(spans: Array, edges: Array) -> Array:
    """How much of the time between each two edges the spans cover."""
    covered = np.cumsum(spans[:, 1] - spans[:, 0])
    so_far = np.column_stack([np.r_[0, covered[:-1]], covered])
    return np.asarray(np.diff(np.interp(edges, spans.ravel(), so_far.ravel())) / np.diff(edges))


def joined(spans: Array, gap: float) -> Array:
    """Spans that lie no further apart than `gap` become one."""
    is_apart = spans[1:, 0] - spans[:-1, 1] > gap
    return np.column_stack([spans[np.r_[True, is_apart], 0], spans[np.r_[is_apart, True], 1]])


def visible_bars(spans: Array, end: float) -> list[tuple[float, float]]:
    """Starts and widths: none too thin to see, and those that then touch are joined."""
    least = 3 * end / BUCKETS
    starts = np.minimum(spans[:, 0], end - least)
    starts, ends = joined(np.column_stack([starts, np.maximum(spans[:, 1], starts + least)]), 0).T
    return list(zip(starts.tolist(), (ends - starts).tolist()))
