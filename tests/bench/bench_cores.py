"""Sweeps on two cores against one."""

import os

import sweeps
from harness import Row, best_of, require_same_finals

SPEED_UP = 1.8
# Sixteen times the cases: 4,096 are done too soon after start-up, which cannot be shared.
MORE = {"battery.idle_current_a": [0.1 + 0.01 * step for step in range(16)]}


def rows(folder, repeats):
    if len(os.sched_getaffinity(0)) < 2:
        yield Row("Two cores against one", "skipped: only one core")
        return
    for name, sweep in (("sequences", sweeps.sequence_sweep), ("routes", sweeps.route_sweep)):
        one, two = sweep(folder, 1, MORE), sweep(folder, 2, MORE)
        one_s, two_s = best_of(repeats, one, two)
        require_same_finals(one, two, tolerance=0)
        yield Row(f"65,536 cases × 600 s, {name}, two cores", f"{two_s * 1e3:.1f} ms",
                  f"one core: {one_s * 1e3:.1f} ms", f"{one_s / two_s:.2f}× as fast",
                  f"at least {SPEED_UP}×", one_s / two_s >= SPEED_UP)
