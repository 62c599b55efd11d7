"""Each run less the first, at the times that both logged."""

from collections.abc import Iterator

import numpy as np

from ...log import Array
from ...run import Run
from ..drawing import COLOURS
from ..markup import Cell, folded, note, table
from ..plots.plot import Line, Panel, TimePlot
from ..plots.static import time_chart
from ..run.panels import MAX_SIGNALS, end_of, signal_title
from ..section import Parts
from ..thinning import read_trace
from ..units import moment, significant
from ..wording import with_unit
from .names import lettered
from .overlay import titles_to_draw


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


def differences(first: Run, other: Run, lines: int) -> Iterator[tuple[str, float | None, Array]]:
    """For each shared signal: its name, when it first differs, and thinned time and difference."""
    time_s, in_first, in_other = shared_rows(first, other)
    for name in first.signal_names:
        if name in other.signal_names and name != "time_s" and len(time_s):
            ours, theirs = first.signal(name)[in_first], other.signal(name)[in_other]
            differs = (ours != theirs) & ~(np.isnan(ours) & np.isnan(theirs))
            with np.errstate(invalid="ignore", over="ignore"):
                curve = read_trace(lambda rows: [time_s[rows], theirs[rows] - ours[rows]],
                                   len(time_s), lines)
            yield name, time_s[differs.argmax()] if differs.any() else None, curve


def parts(runs: list[Run]) -> Parts:
    lines: dict[str, list[Line]] = {}
    rows: list[list[Cell]] = []
    most_lines = len(runs[0].signal_names) * len(runs)
    for index, (letter, run) in enumerate(lettered(runs)[1:], 1):
        for name, parted_s, curve in differences(runs[0], run, most_lines):
            if parted_s is None:
                continue
            line = Line(f"{letter} − A", curve, COLOURS[index], index)
            lines.setdefault(name, []).append(line)
            at_s, largest = curve[:, np.nan_to_num(np.abs(curve[1]), nan=np.inf).argmax()]
            rows.append([line.name, with_unit(*signal_title(run, name)), moment(parted_s),
                         significant(largest), moment(at_s)])
    if not rows:
        yield note("None, in the signals and at the times that the logs share.")
        return
    varying = [name for name, group in lines.items() if not all(one.is_constant for one in group)]
    if names := [name for name in titles_to_draw(runs) if name in varying] or varying:
        titles = {name: signal_title(runs[0], name) for name in names[:MAX_SIGNALS]}
        panels = [Panel(f"Δ {title}", unit, lines[name]) for name, (title, unit) in titles.items()]
        shared = max(len(shared_rows(runs[0], run)[0]) for run in runs[1:])
        yield time_chart("differences", TimePlot(panels, end_of(runs), shared),
                         "At the times that both logs hold. A constant difference is left out.")
    yield folded("When each signal first differs, and by how much at most", table(
        ["Runs", "Signal", "Differs from", "Largest difference", "At"], rows, may_fold=False))
