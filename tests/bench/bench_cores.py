"""Sweeps on two cores against one."""

import os

import sweeps
from harness import Row, best_of, require_same_finals

SPEED_UP = 1.8


def rows(folder, repeats):
    if len(os.sched_getaffinity(0)) < 2:
        yield Row("Two cores against one", "skipped: only one core")
        return
    for name, sweep in (("sequences", sweeps.sequence_sweep), ("routes", sweeps.route_sweep)):
        one, two = sweep(folder, jobs=1), sweep(folder, jobs=2)
        one_s, two_s = best_of(repeats, one, two)
        require_same_finals(one, two, tolerance=0)
        yield Row(f"4,096 cases × 600 s, {name}, two cores", f"{two_s * 1e3:.1f} ms",
                  f"one core: {one_s * 1e3:.1f} ms", f"{one_s / two_s:.2f}× as fast",
                  f"at least {SPEED_UP}×", one_s / two_s >= SPEED_UP)
