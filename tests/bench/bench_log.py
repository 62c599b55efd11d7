"""Route driving with the full log, against a plain write() of as many bytes; and peak memory."""

import os
import time

import work
from harness import Row, Simrun, best_of, ratio_row, require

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


def route_rows(folder, repeats, hours):
    duration_s = hours * 3600
    route = work.route_toml(nodes=duration_s // work.LEG_S + 2)
    simrun = Simrun(folder, work.settings_toml(duration_s, work.LONG_RUN) + route, output="log.h5")
    simrun_s, write_s = best_of(repeats, simrun, lambda: plain_write(simrun.output))
    cruise_m = duration_s * work.LEG_M / work.LEG_S
    require(simrun.summary("distance_m")[0] > 0.9 * cruise_m, "the vehicle did not keep driving")

    title = f"{hours} h of route driving, full log"
    size_mb = simrun.output.stat().st_size / 1e6
    yield ratio_row(title, simrun_s, f"`write()` of {size_mb:.0f} MB", write_s, 3)
    memory_mb = simrun.peak_memory_mb()
    yield Row(f"{title}: peak memory", f"{memory_mb:.1f} MB", target=f"under {MEMORY_LIMIT_MB} MB",
              met=memory_mb < MEMORY_LIMIT_MB)


def rows(folder, repeats):
    for hours in (1, 10):
        yield from route_rows(folder, repeats, hours)
