"""The warnings and errors that models logged."""

import math
from collections.abc import Iterator

import numpy as np

from ...log import Array, as_text
from ...run import Run
from ..markup import Cell, badge, note, table
from ..section import Parts
from ..units import moment
from .changes import blocks, is_logged

WARN, ERROR = 2, 3  # of Log.severity
MAX_ROWS = 100


def warning_blocks(run: Run) -> Iterator[Array]:
    for block in blocks(run, "Log"):
        yield block[block["severity"] >= WARN]


def warning_times_s(run: Run) -> Array:
    times_s = (block["tick"] * run.dt_us / 1e6 for block in warning_blocks(run))
    return np.concatenate([np.empty(0), *times_s])


def stalled_s(run: Run) -> float:
    """When the vehicle could not move off, or NaN. Only a warning records that."""
    for block in warning_blocks(run):
        for row in block[np.char.startswith(block["text"], b"stalled:")]:
            return float(row["tick"] * run.dt_us / 1e6)
    return math.nan


def parts(run: Run) -> Parts:
    rows: dict[int, list[list[Cell]]] = {ERROR: [], WARN: []}
    count = 0
    for block in warning_blocks(run):
        count += len(block)
        for severity, kept in rows.items():
            level = badge("bad", "error") if severity == ERROR else badge("unsure", "warning")
            kept += ([row["tick"] * run.dt_us / 1e6, level, as_text(row["component"]),
                      as_text(row["text"])]
                     for row in block[block["severity"] == severity][:MAX_ROWS - len(kept)])
    if not count:
        yield note("None." if is_logged(run, "Log") else
                   "Not known: the log does not keep Log messages.")
        return
    shown = sorted((rows[ERROR] + rows[WARN])[:MAX_ROWS], key=lambda row: float(row[0]))
    yield table(["Time", "Level", "Model", "Text"],
                ([moment(float(time_s)), *rest] for time_s, *rest in shown))
    if count > MAX_ROWS:
        yield note(f"{MAX_ROWS} of {count:,}: errors, then the earliest warnings.")
