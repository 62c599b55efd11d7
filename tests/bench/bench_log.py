"""What a log costs: at the least, and for long routes against a plain write(); and peak memory."""

import os
import time

import work
from harness import Row, Simrun, best_of, ratio_row, require, start_up

MEMORY_LIMIT_MB = 64


def plain_write(log):
    """Writes a new file as large as the log beside it. Like simrun, it does not wait for disk."""
    path, left = log.with_suffix(".bin"), log.stat().st_size
    chunk = memoryview(os.urandom(1 << 20))
    start = time.perf_counter()
    with open(path, "wb", buffering=0) as file:
        while left:
            left -= file.write(chunk[:left])
    seconds = time.perf_counter() - start
    path.unlink()
    return seconds


def fixed_cost_row(folder, repeats):
    logged = Simrun(folder, work.settings_toml(0.01), output="log.h5")
    logged_s, unlogged_s = best_of(10 * repeats, logged, start_up(folder))
    return ratio_row("A run of one tick with its log", logged_s, "without a log", unlogged_s)


def route_rows(folder, repeats, hours, at_most):
    duration_s = hours * 3600
    route = work.route_toml(nodes=duration_s // work.LEG_S + 2)
    simrun = Simrun(folder, work.settings_toml(duration_s, work.LONG_RUN) + route, output="log.h5")
    simrun_s, write_s = best_of(repeats, simrun, lambda: plain_write(simrun.output))
    cruise_m = duration_s * work.LEG_M / work.LEG_S
    require(simrun.summary("distance_m")[0] > 0.9 * cruise_m, "the vehicle did not keep driving")

    title = f"{hours} h of route driving, full log"
    size_mb = simrun.output.stat().st_size / 1e6
    yield ratio_row(title, simrun_s, f"`write()` of {size_mb:.0f} MB", write_s, at_most)
    memory_mb = simrun.peak_memory_mb()
    yield Row(f"{title}: peak memory", f"{memory_mb:.1f} MB", target=f"under {MEMORY_LIMIT_MB} MB",
              met=memory_mb < MEMORY_LIMIT_MB)


def rows(folder, repeats):
    yield fixed_cost_row(folder, repeats)
    yield from route_rows(folder, repeats, hours=1, at_most=3)
    yield from route_rows(folder, repeats, hours=10, at_most=2)
