"""Fewer rows to draw, with every peak kept."""

from collections.abc import Callable, Sequence

import numpy as np

from ..log import Array
from ..run import Run

BUCKETS = 1000  # about one for each pixel of a figure's width
BLOCK_ROWS = 1 << 19


def extreme_rows(values: Array, bucket_rows: int) -> Array:
    """The rows of each bucket's lowest and highest finite value."""
    padded = np.pad(values, (0, -len(values) % bucket_rows), "edge").reshape(-1, bucket_rows)
    finite = np.isfinite(padded)
    lowest = np.where(finite, padded, np.inf).argmin(axis=1)
    highest = np.where(finite, padded, -np.inf).argmax(axis=1)
    starts = np.arange(0, len(values), bucket_rows)
    return np.asarray(np.minimum(np.r_[starts + lowest, starts + highest], len(values) - 1))


def thin(read: Callable[[slice], Sequence[Array]], rows: int, buckets: int = BUCKETS) -> Array:
    """The columns that `read` gives, at the ends and wherever one of them peaks in a bucket.

    They are read in blocks, so a longer log takes hardly more memory.
    """
    bucket_rows = max(1, -(-rows // buckets))
    block_rows = bucket_rows * max(1, BLOCK_ROWS // bucket_rows)
    blocks = []
    for start in range(0, rows, block_rows):
        columns = read(slice(start, start + block_rows))
        peaks = [extreme_rows(column, bucket_rows) for column in columns]
        kept = np.unique(np.concatenate([np.array([0, len(columns[0]) - 1]), *peaks]))
        blocks.append(np.array([column[kept] for column in columns]))
    return drawable(np.hstack(blocks) if blocks else np.array(read(slice(0, 0))))


def thin_signals(run: Run, *names: str, buckets: int = BUCKETS) -> Array:
    return thin(lambda rows: [run.signal(name, rows) for name in names], run.rows, buckets)


def drawable(values: Array) -> Array:
    """NaN for what is so large that an axis would overflow, as just before a run fails."""
    return np.where(np.abs(values) < 1e300, values, np.nan)
