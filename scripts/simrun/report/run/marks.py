"""Stations, places, planned poses and GPS fixes, on the path from above."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...log import Array
from ...run import Run
from ..drawing import GREEN, GREY, INK, ORANGE, RED
from ..wording import shortened
from .changes import blocks
from .places import Station, noisy_fixes

MAX_NAMES = 30
CELLS = 60  # across the map; one mark stands for all in its cell
LETTER_WIDTH, LINE_HEIGHT = 0.011, 0.025  # as shares of the map's width


def spaced(points: Array) -> Array:
    """Without those that would hide each other."""
    cell_m = max(float(np.ptp(points, axis=0).max()) / CELLS, 1e-9)
    first_in_cell = np.unique(points // cell_m, axis=0, return_index=True)[1]
    return np.asarray(points[np.sort(first_in_cell)])


def mark_style(count: int, size: float) -> dict[str, Any]:
    """Many marks are small, and lie under the path."""
    is_few = count <= MAX_NAMES
    return {"markersize": size if is_few else size / 2, "zorder": 3 if is_few else 1.9,
            "markeredgewidth": 1 if is_few else 0.6}


def draw_plans(axes: Axes, run: Run) -> None:
    poses = []
    for block in blocks(run, "TrajectoryPlan"):
        positions = block["points"]["pose"]["position"]
        used = positions[np.arange(positions.shape[1]) < block["num_points"][:, None]]
        poses.append(np.column_stack([used["x"], used["y"]]))
    if sum(map(len, poses)):
        axes.plot(*spaced(np.vstack(poses)).T, "D", color=ORANGE, markeredgecolor=INK,
                  markeredgewidth=0.4, markersize=4.5, label="Planned pose", zorder=1.8)


def draw_fixes(axes: Axes, run: Run) -> None:
    if len(fixes := noisy_fixes(run)):
        axes.plot(*fixes.T, "+", color=GREY, markersize=5, label="GPS fix", zorder=1.7)


def draw_stations(axes: Axes, stations: list[Station]) -> None:
    for is_reached, marker, colour, text in ((True, "^", INK, "Station"),
                                             (False, "v", RED, "Station not reached")):
        if points := [(one.x_m, one.y_m) for one in stations if one.is_reached == is_reached]:
            axes.plot(*spaced(np.array(points)).T, marker, color=colour, markerfacecolor="white",
                      label=text, **mark_style(len(stations), 12))


def draw_places(axes: Axes, places: list[Station]) -> None:
    for is_charger, marker, colour, text in ((False, "^", INK, "Place"),
                                             (True, "P", GREEN, "Charger")):
        if points := [(one.x_m, one.y_m) for one in places if one.is_charger == is_charger]:
            axes.plot(*np.array(points).T, marker, color=colour, markerfacecolor="white",
                      label=text, **mark_style(len(points), 14))


def name_stations(axes: Axes, stations: list[Station]) -> None:
    """As many as fit without overlap, each on the side towards the middle of the map."""
    if not stations:
        return
    axes.margins(0.1)
    box = axes.dataLim
    width_m = max(box.width, 1.8 * box.height, 1e-9)
    taken: list[tuple[float, float, float]] = []
    for station in stations[::-(-len(stations) // MAX_NAMES)]:
        name = shortened(station.name)
        side = 1 if station.x_m <= box.x0 + box.width / 2 else -1
        half = LETTER_WIDTH * (len(name) + 2) / 2
        x = station.x_m / width_m + side * half
        for rise in (1, -1):  # above, or else below
            y = station.y_m / width_m + rise * 0.6 * LINE_HEIGHT
            if all(abs(x - at_x) > half + at_half or abs(y - at_y) > LINE_HEIGHT
                   for at_x, at_y, at_half in taken):
                taken.append((x, y, half))
                axes.annotate(name, (station.x_m, station.y_m), (9 * side, 10 * rise), zorder=5,
                              textcoords="offset points", ha="left" if side > 0 else "right",
                              va="center",
                              bbox={"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1})
                break
