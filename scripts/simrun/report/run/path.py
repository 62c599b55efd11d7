"""The path from above, with waypoints, stations, plans, fixes and regions."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import Rectangle

from ...run import Run
from ..drawing import BLUE, GREEN, INK, ORANGE, PINK, RED, legend_above, new_figure
from ..markup import Cell, note, table
from ..section import Chart, Parts
from ..thinning import thin_signals
from ..units import moment
from .marks import (draw_fixes, draw_places, draw_plans, draw_stations, mark_style, name_stations,
                    spaced)
from .panels import is_bench, is_shift
from .places import Station, places_of, stations_at, stations_of

BUCKETS = 4000
MAX_LABELS = 30
MAX_REGIONS = 100
CORNERS = ("bounds.min_pt.x", "bounds.min_pt.y", "bounds.max_pt.x", "bounds.max_pt.y")
CONDITIONS = {"ambient_temp_c": "Air (°C)", "incline_percent": "Incline (%)",
              "surface_friction": "Friction", "max_speed_rpm": "Speed limit (rpm)"}

Region = dict[str, float]


def has_path(run: Run) -> bool:
    return run.rows > 0 and not is_bench(run) and {"x_m", "y_m"} <= set(run.signal_names)


def new_map() -> Axes:
    axes = new_figure(4.6).add_subplot(xlabel="x (m)", ylabel="y (m)")
    axes.set_aspect("equal", adjustable="datalim")
    return axes


def fit_height(axes: Axes) -> None:
    """A drive along a line needs no tall map."""
    box = axes.dataLim
    if np.isfinite(box.bounds).all():
        axes.figure.set_figheight(min(5.0, 2.2 + 8 * box.height / max(box.width, 1e-9)))


def parts(run: Run) -> Parts:
    if not has_path(run):
        return
    axes = new_map()
    x_m, y_m = thin_signals(run, "x_m", "y_m", buckets=BUCKETS)
    axes.plot(x_m, y_m, color=BLUE, label="Path")
    axes.plot(x_m[0], y_m[0], "o", color=GREEN, label="Start", zorder=4)
    axes.plot(x_m[-1], y_m[-1], "s", color=INK, markersize=4, label="End", zorder=4)
    stations, places = stations_of(run), places_of(run)
    draw_waypoints(axes, run, stations + places)
    draw_plans(axes, run)
    draw_fixes(axes, run)
    draw_stations(axes, stations)
    draw_places(axes, places)
    name_stations(axes, stations + places)
    regions = regions_of(run)
    draw_regions(axes, regions[-MAX_REGIONS:])
    fit_height(axes)
    legend_above(axes)
    has_nodes = run.message_count("RouteLeg") > 0 and not stations + places
    yield Chart("path", axes.figure, "From above, to scale." + " Nodes count from 0." * has_nodes)
    if regions:
        yield table(["Region", "From", "Where", *CONDITIONS.values()],
                    map(region_row, regions[-MAX_REGIONS:]))
        yield note("Where regions overlap, the later one counts. A dash is as in [environment]."
                   + f" Only the last {MAX_REGIONS} are shown." * (len(regions) > MAX_REGIONS))


def draw_waypoints(axes: Axes, run: Run, stations: list[Station]) -> None:
    if not run.message_count("RouteLeg"):
        return
    legs = run.messages("RouteLeg")
    legs = legs[[station is None for station in stations_at(legs, stations)]]
    points = np.column_stack([legs["target_x_m"], legs["target_y_m"]])
    for chosen, marker, colour, text in ((legs["reached"], "o", INK, "Node"),
                                         (~legs["reached"], "X", RED, "Missed node")):
        if chosen.any():
            axes.plot(*spaced(points[chosen]).T, marker, color=colour, markerfacecolor="white",
                      label=text, **mark_style(chosen.sum(), 9))
    if len(legs) > MAX_LABELS or is_shift(run):
        return
    visits: dict[tuple[float, ...], list[str]] = {}
    for point, node in zip(points, legs["node"]):
        visits.setdefault(tuple(point), []).append(str(node))
    for place, nodes in visits.items():
        axes.annotate(", ".join(dict.fromkeys(nodes)), place, (6, 6), textcoords="offset points")


def regions_of(run: Run) -> list[Region]:
    """The last state of each, oldest first."""
    if not run.message_count("EnvironmentData"):
        return []
    columns = run.message_columns("EnvironmentData")
    last_row = {region: row for row, region in enumerate(columns["region_id"].tolist())}
    return [{name: column[row].item() for name, column in columns.items()}
            for row in sorted(last_row.values())]


def draw_regions(axes: Axes, regions: list[Region]) -> None:
    bounded = [region for region in regions if any(region[corner] for corner in CORNERS)]
    reach = max(axes.dataLim.width, axes.dataLim.height)
    for index, region in enumerate(bounded):
        left, bottom, right, top = (region[corner] for corner in CORNERS)
        colour = (ORANGE, GREEN, PINK)[index % 3]
        patch = Rectangle((left, bottom), right - left, top - bottom, edgecolor=colour,
                          facecolor=to_rgba(colour, 0.12))
        # A vast region must not shrink the path to a dot.
        is_vast = max(right - left, top - bottom) > 5 * reach > 0
        (axes.add_artist if is_vast else axes.add_patch)(patch)
        if len(bounded) <= MAX_LABELS:
            axes.annotate(f"Region {region['region_id']}", (left, top), (4, -4), va="top",
                          textcoords="offset points", fontsize=8)


def region_row(region: Region) -> list[Cell]:
    left, bottom, right, top = corners = [region[corner] for corner in CORNERS]
    where = f"x {left:g} to {right:g} m, y {bottom:g} to {top:g} m"
    conditions = region | {"max_speed_rpm": region["max_speed_rpm"] or np.nan}
    return [str(region["region_id"]), moment(region["time_s"]),
            where if any(corners) else "everywhere", *(conditions[name] for name in CONDITIONS)]
