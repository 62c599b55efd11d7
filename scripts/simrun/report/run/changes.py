"""Reads long message tables in blocks, and keeps the rows at which something changes."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ...log import Array, flat_columns
from ...run import Run

BLOCK_ROWS = 1 << 14

Columns = dict[str, Array]


def blocks(run: Run, message: str) -> Iterator[Array]:
    for start in range(0, run.message_count(message), BLOCK_ROWS):
        yield run.messages(message, slice(start, start + BLOCK_ROWS))


def differs(*columns: Array) -> Array:
    """Whether each row is the first, or unlike the one before it."""
    mask: Array = np.arange(len(columns[0])) == 0
    for column in columns:
        mask[1:] |= (column[1:] != column[:-1]).any(axis=tuple(range(1, column.ndim)))
    return mask


def changes(run: Run, message: str, watched: Callable[[Array], Sequence[Array]]) -> Columns:
    """As `Run.message_columns`, of the rows in which a watched column changes. Empty if none."""
    kept = [block[differs(*watched(block))] for block in blocks(run, message)]
    if not kept:
        return {}
    table = np.concatenate(kept, dtype=kept[0].dtype)
    table = table[differs(*watched(table))]
    return {"time_s": table["tick"] * run.dt_us / 1e6, **dict(flat_columns(table))}


def is_logged(run: Run, message: str) -> bool:
    """Whether the log would hold this message, had it been sent."""
    return message in run.scenario.get("log", {}).get("messages", [message])
