"""A line that shows how far long work has come."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

OnProgress = Callable[[float, float], object]
QUIET_S = 1.0
REDRAW_S = 0.25


class ProgressLine:
    """Stays away for the first second, so that short work prints nothing."""

    def __init__(self, unit: str) -> None:
        self.unit = unit
        self.started_s = time.monotonic()
        self.next_s = self.started_s + QUIET_S
        self.width = 0

    def show(self, done: float, total: float) -> None:
        now_s = time.monotonic()
        if now_s < self.next_s or done <= 0:
            return
        self.next_s = now_s + REDRAW_S
        left_s = (now_s - self.started_s) * (total - done) / done
        self.rewrite(f"{done / total:4.0%}  {done:,.0f} of {total:,.0f} {self.unit}, "
                     f"{left_s:,.0f} s left")

    def rewrite(self, line: str) -> None:
        if line or self.width:
            print(f"\r{line:{self.width}}", end="" if line else "\r", file=sys.stderr, flush=True)
        self.width = len(line)


def is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


@contextmanager
def reporting(progress: bool | OnProgress | None, unit: str) -> Iterator[OnProgress]:
    """Gives the callback that the argument `progress` asks for."""
    if callable(progress):
        yield progress
    elif progress or (progress is None and is_watched()):
        line = ProgressLine(unit)
        try:
            yield line.show
        finally:
            line.rewrite("")
    else:
        yield lambda done, total: None
