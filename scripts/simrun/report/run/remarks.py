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
OVERLOADED = "The pack was overloaded"
# Each is known by how its warning begins, as in the terminal's first line (cli/console/mishaps).
WARNED_MISHAPS = {b"stalled:": "The vehicle stalled",
                  b"runs away:": "The vehicle ran away downhill",
                  b"cannot follow its profile:": "The vehicle could not follow its profile",
                  b"the pack can give ": OVERLOADED,
                  b"charging waits,": "Charging was held up",
                  b"ends early:": "The vehicle gave up its profile",
                  b"missed node ": "The vehicle gave up its route",
                  b"gave up plan ": "The vehicle gave up its plan",
                  b"plan '": "The vehicle missed the end of its plan",
                  b"gave up a drive ": "The vehicle gave up a drive",
                  b"the shift ends after ": "The shift was cut short",
                  b"locked out:": "The supervisor locked the vehicle out"}


def warning_blocks(run: Run) -> Iterator[Array]:
    for block in blocks(run, "Log"):
        yield block[block["severity"] >= WARN]


def warning_times_s(run: Run) -> Array:
    times_s = (block["tick"] * run.dt_us / 1e6 for block in warning_blocks(run))
    return np.concatenate([np.empty(0), *times_s])


def warned_mishaps(run: Run) -> dict[str, float]:
    """When each first happened, of the mishaps that only a warning records."""
    times_s: dict[str, float] = {}
    for block in warning_blocks(run):
        for start, words in WARNED_MISHAPS.items():
            for tick in block["tick"][np.char.startswith(block["text"], start)][:1]:
                times_s.setdefault(words, float(tick * run.dt_us / 1e6))
    if not math.isnan(run.summary.get("battery_empty_s", math.nan)):
        times_s.pop(OVERLOADED, None)  # Most packs are, just before they are empty.
    return times_s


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
