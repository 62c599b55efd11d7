"""Fewer rows to draw, with every peak kept."""

from collections.abc import Callable, Sequence

import numpy as np

from ..log import Array
from ..run import Run

BUCKETS = 1000  # about one for each pixel of a figure's width
BLOCK_ROWS = 1 << 19
# What is kept for zooming: for one line, and for all the lines of a plot together.
MOST_BUCKETS, MOST_BUCKETS_OF_A_PLOT = 150_000, 1_500_000

Reader = Callable[[slice], Sequence[Array]]


def extreme_rows(values: Array, bucket_rows: int) -> Array:
    """The rows of each bucket's lowest and highest finite value."""
    padded = np.pad(values, (0, -len(values) % bucket_rows), "edge").reshape(-1, bucket_rows)
    finite = np.isfinite(padded)
    lowest = np.where(finite, padded, np.inf).argmin(axis=1)
    highest = np.where(finite, padded, -np.inf).argmax(axis=1)
    starts = np.arange(0, len(values), bucket_rows)
    return np.asarray(np.minimum(np.r_[starts + lowest, starts + highest], len(values) - 1))


def thin(read: Reader, rows: int, buckets: int = BUCKETS, watched: slice = slice(None)) -> Array:
    """The columns that `read` gives, at the ends and wherever a watched one peaks in a bucket.

    They are read in blocks, so a longer log takes hardly more memory.
    """
    bucket_rows = 1 if rows <= 2 * buckets else -(-rows // buckets)
    block_rows = bucket_rows * max(1, BLOCK_ROWS // bucket_rows)
    blocks = []
    for start in range(0, rows, block_rows):
        columns = read(slice(start, start + block_rows))
        peaks = [extreme_rows(column, bucket_rows) for column in columns[watched]]
        kept = np.zeros(len(columns[0]), bool)
        kept[np.concatenate([np.array([0, -1]), *peaks])] = True
        blocks.append(np.array([column[kept] for column in columns]))
    return drawable(np.hstack(blocks) if blocks else np.array(read(slice(0, 0))))


def thin_signals(run: Run, *names: str, buckets: int = BUCKETS) -> Array:
    return thin(lambda rows: [run.signal(name, rows) for name in names], run.rows, buckets)


def read_trace(read: Reader, rows: int, lines: int) -> Array:
    """Times and values, in the detail that is kept for each of a plot's `lines`."""
    return thin(read, rows, min(MOST_BUCKETS, MOST_BUCKETS_OF_A_PLOT // lines), slice(1, None))


def signal_trace(run: Run, name: str, lines: int) -> Array:
    return read_trace(lambda rows: [run.signal("time_s", rows), run.signal(name, rows)], run.rows,
                      lines)


def thin_trace(trace: Array, buckets: int) -> Array:
    if trace.shape[1] <= 2 * buckets:
        return trace
    return thin(lambda rows: list(trace[:, rows]), trace.shape[1], buckets, slice(1, None))


def drawable(values: Array) -> Array:
    """NaN for what is so large that an axis would overflow, as just before a run fails."""
    return np.where(np.abs(values) < 1e300, values, np.nan)
