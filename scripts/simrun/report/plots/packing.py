"""Packs the rows of plots into the page, in as much detail as there is room for."""

import base64
import json
import zlib
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from ...log import Array
from ..drawing import DASHES
from ..markup import Html
from ..thinning import thin_trace
from ..units import duration
from ..wording import SYMBOLS, printable
from .lanes import MAX_BARS, joined
from .plot import Lane, Line, Panel, Strip, TimePlot
from .static import MAX_CROSSINGS

FEWEST_ROWS = 200  # With less room than this for each line, zooming would show nothing new.
DROPPED_BITS = 6  # of a float's 23, which leaves five significant digits


def packed_plots(plots: Sequence[TimePlot], room: int) -> Html | None:
    """JSON of at most `room` bytes that is safe in a script element, or None if none fits."""
    most_rows = max([FEWEST_ROWS, *(line.trace.shape[1] for plot in plots for line in plot.lines),
                     *(lane.spans_s.size for plot in plots for strip in plot.strips
                       for lane in strip.lanes)])
    while most_rows >= FEWEST_ROWS:
        text = as_json({"maxCrossings": MAX_CROSSINGS, "maxBars": MAX_BARS,
                        "plots": [packed_plot(plot, most_rows) for plot in plots]})
        if (size := len(text.encode())) <= room:
            return text
        most_rows = int(0.9 * most_rows * room / size)
    return None


def as_json(value: object) -> Html:
    """No text in it can end the element or open a comment, as it holds no "<"."""
    text = json.dumps(value, separators=(",", ":"), allow_nan=False, ensure_ascii=False)
    return Html(printable(text).replace("<", "\\u003c"))


def packed_plot(plot: TimePlot, most_rows: int) -> dict[str, Any]:
    def lane(each: Lane | str) -> dict[str, Any]:
        if isinstance(each, str):
            return {"name": each}
        spans_s = each.spans_s
        if spans_s.size > most_rows:
            spans_s = joined(spans_s, 2 * plot.end_s / most_rows)
        return {"name": each.name, "colour": each.colour, "times": packed_times(spans_s.ravel())}

    def row(each: Strip | Panel) -> dict[str, Any]:
        if isinstance(each, Strip):
            return {"lanes": list(map(lane, each.rows)), "areEvents": each.has_events}
        return {"title": each.title, "unit": SYMBOLS.get(each.unit, each.unit),
                "height": each.height, "extent": each.extent,
                "levels": [asdict(level) for level in each.levels if np.isfinite(level.value)],
                "shading": each.shading and lane(each.shading),
                "lines": [packed_line(line, most_rows) for line in each.lines]}

    return {"clock": plot.clock, "end_s": plot.end_s, "rows": list(map(row, plot.rows)),
            "remark": remark_on_detail(plot, most_rows)}


def remark_on_detail(plot: TimePlot, most_rows: int) -> str:
    """Says so if the page holds fewer rows than the log."""
    longest = max((line.trace for line in plot.lines), key=np.size, default=None)
    if longest is None or (kept := within(longest, most_rows).shape[1]) >= plot.logged_rows:
        return ""
    step_s = float(f"{2 * plot.end_s / kept:.1g}")
    return (f"The page keeps the lowest and highest row of about every {duration(step_s)}, and the "
            "readout gives the nearest of those.")


def within(trace: Array, most_rows: int) -> Array:
    return thin_trace(trace, -(-most_rows // 2))


def packed_line(line: Line, most_rows: int) -> dict[str, Any]:
    time_s, values = within(line.trace, most_rows)
    floats = np.where(np.abs(values) < 1e38, values, np.nan).astype(np.float32)
    words = (floats.view(np.uint32) + (1 << DROPPED_BITS - 1)) >> DROPPED_BITS << DROPPED_BITS
    return {"name": line.name, "colour": line.colour, "dashes": DASHES[line.dashes][1],
            "isBackdrop": line.is_backdrop, "times": packed_times(time_s),
            "values": packed_words(words)}


def packed_times(time_s: Array) -> dict[str, Any]:
    """Times are whole milliseconds, unless two lie so far apart that their step would overflow."""
    per_s = min(1000, 2 ** 30 / np.abs(np.diff(time_s, prepend=0)).max(initial=1))
    return {"per_s": per_s, "counts": packed_words(np.round(time_s * per_s).astype(np.int64))}


def packed_words(words: Array) -> str:
    """The 32-bit steps from word to word, with all first bytes first, deflated, in Base64.

    A smooth signal takes small steps, so their high bytes then form long runs.
    """
    steps = np.diff(words.astype(np.int64), prepend=0).astype("<i4")
    planes = steps.view(np.uint8).reshape(-1, 4).T.tobytes()
    return base64.b64encode(zlib.compress(planes, 4)).decode()
