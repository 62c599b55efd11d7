"""The report of a ten-hour log and of a million cases: time and peak memory."""

import time

import numpy as np

import work
from harness import SIMRUN, Row, Simrun, output_of, require

LIMIT_S = 10
LIMIT_MB = 500
LIMIT_PAGE_BYTES = 6e6


def measure(logs, repeats):
    page = logs[0].with_suffix(".html")
    times_s, peaks_mb = [], []
    for _ in range(repeats):
        start = time.perf_counter()
        printed = output_of(["/usr/bin/time", "--format=%M", "--output=/dev/stdout",
                             SIMRUN, "report", *logs])
        times_s.append(time.perf_counter() - start)
        peaks_mb.append(int(printed.split()[-1]) * 1024 / 1e6)
    require(page.read_bytes().count(b"<svg") >= 2, "the page lacks its figures")
    require(page.stat().st_size < LIMIT_PAGE_BYTES, "the page is too large")
    return min(times_s), max(peaks_mb)


def rows(folder, repeats):
    duration_s = 10 * 3600
    route = work.route_toml(nodes=duration_s // work.LEG_S + 2)
    run = Simrun(folder, work.settings_toml(duration_s, work.LONG_RUN) + route, output="run.h5")
    run()
    seconds, memory_mb = measure([run.output], repeats)
    title = f"Report of 10 h of route driving, {run.output.stat().st_size / 1e6:.0f} MB"
    yield Row(title, f"{seconds:.1f} s", target=f"under {LIMIT_S} s", met=seconds < LIMIT_S)
    yield Row(f"{title}: peak memory", f"{memory_mb:.0f} MB", target=f"under {LIMIT_MB} MB",
              met=memory_mb < LIMIT_MB)

    grid = {key: np.linspace(values[0], values[-1], 100).tolist()
            for key, values in work.GRID.items()}
    drive = work.event_toml("MotorSequence", "steps", ["{ speed_rpm = 300, duration_s = 1 }"])
    sweep = Simrun(folder, work.settings_toml(1) + drive + work.sweep_toml(grid), "sweep",
                   output="sweep.h5")
    sweep()
    seconds, memory_mb = measure([sweep.output], repeats)
    yield Row("Report of 1,000,000 cases", f"{seconds:.1f} s, {memory_mb:.0f} MB")
