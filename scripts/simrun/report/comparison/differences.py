"""Each run less the first, at the times that both logged."""

from collections.abc import Iterator

import numpy as np

from ...log import Array
from ...run import Run
from ..drawing import GREY, legend_above, line_style, wrapped
from ..markup import Cell, note, table
from ..run.panels import time_panels
from ..section import Chart, Parts
from ..thinning import thin
from ..wording import label
from .names import lettered
from .overlay import labels_to_draw


def shared_rows(first: Run, other: Run) -> tuple[Array, Array, Array]:
    """Times, and a mask of each run's rows. Interpolating would make differences up."""
    ours, theirs = first.signal("time_s"), other.signal("time_s")
    if not len(ours):
        return ours, np.zeros(0, bool), np.zeros(len(theirs), bool)
    places = np.searchsorted(ours, theirs).clip(max=len(ours) - 1)
    in_other = ours[places] == theirs
    in_first = np.zeros(len(ours), bool)
    in_first[places[in_other]] = True
    return theirs[in_other], in_first, in_other


def differences(first: Run, other: Run) -> Iterator[tuple[str, float | None, Array]]:
    """For each shared signal: its name, when it first differs, and thinned time and difference."""
    time_s, in_first, in_other = shared_rows(first, other)
    for name in first.signal_names:
        if name in other.signal_names and name != "time_s" and len(time_s):
            ours, theirs = first.signal(name)[in_first], other.signal(name)[in_other]
            differs = (ours != theirs) & ~(np.isnan(ours) & np.isnan(theirs))
            with np.errstate(invalid="ignore", over="ignore"):
                curve = thin(lambda rows: [time_s[rows], theirs[rows] - ours[rows]], len(time_s))
            yield name, time_s[differs.argmax()] if differs.any() else None, curve


def parts(runs: list[Run]) -> Parts:
    curves: dict[str, dict[int, Array]] = {}
    rows: list[list[Cell]] = []
    for index, (letter, run) in enumerate(lettered(runs)[1:], 1):
        for name, parted_s, curve in differences(runs[0], run):
            if parted_s is not None:
                curves.setdefault(name, {})[index] = curve
                at_s, largest = curve[:, np.nan_to_num(np.abs(curve[1]), nan=np.inf).argmax()]
                rows.append([f"{letter} − A", label(name, run.unit(name)), parted_s, largest, at_s])
    if not rows:
        yield note("None, in the signals and at the times that the logs share.")
        return
    names = [name for name in labels_to_draw(runs) if name in curves] or list(curves)
    figure, panels, unit_s = time_panels(len(names), runs)
    for axes, name in zip(panels, names):
        axes.axhline(0, color=GREY, linewidth=0.6)
        axes.set_ylabel(wrapped(f"Δ {label(name, runs[0].unit(name))}", 16))
        for index, (time_s, values) in curves[name].items():
            axes.plot(time_s / unit_s, values, **line_style(index))
    for index, (letter, _) in enumerate(lettered(runs)[1:], 1):
        panels[0].plot([], [], label=f"{letter} − A", **line_style(index))
    legend_above(panels[0])
    yield Chart("differences", figure, "At the times that both logs hold. Signals that do not "
                "differ are left out.")
    yield table(["Runs", "Signal", "Differs from (s)", "Largest difference", "At (s)"], rows)
