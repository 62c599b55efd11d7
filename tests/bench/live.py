"""What the benchmarks of live links share: servers, round trips, and their rows."""

import subprocess
import time
from contextlib import contextmanager

import numpy as np

from harness import SIMRUN, Row, require

WARM_UP_TRIPS = 500
TRIPS = 20_000


@contextmanager
def listening(*command):
    """Gives the ports of a program that prints `listening` lines and `ready`, as simrun does."""
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                          text=True) as process:
        try:
            ports = {}
            while (line := process.stdout.readline()).startswith("listening "):
                what, _, endpoint = line.removeprefix("listening ").rpartition(" ")
                ports[what] = int(endpoint.rpartition(":")[2])
            if line != "ready\n":
                process.terminate()
                require(False, f"{command[0]} did not start:\n{process.stderr.read()}")
            yield ports
        finally:
            process.terminate()
            process.communicate()


def serving(*options):
    return listening(SIMRUN, "serve", *options)


def time_trips(trip):
    """The median and the 99th percentile, and the mean, in seconds."""
    for _ in range(WARM_UP_TRIPS):
        trip()
    stamps = [time.perf_counter()]
    for _ in range(TRIPS):
        trip()
        stamps.append(time.perf_counter())
    times = np.diff(stamps)
    return *np.percentile(times, [50, 99]), times.mean()


def round_trip_rows(link, repeats, simrun_trip, echo_trip, echo_name):
    """A trip sends one command and waits for its answer. The two take turns."""
    rounds = [[time_trips(trip) for trip in (simrun_trip, echo_trip)] for _ in range(repeats)]
    median, tail, mean = np.min(rounds, axis=0).T

    def row(what, figures, form, **target):
        ours, echo = figures
        return Row(f"{link}: {what}", form.format(ours), f"{echo_name}: {form.format(echo)}",
                   f"{ours / echo:.2f}×", **target)

    yield row("round trip, median", median * 1e6, "{:.0f} µs")
    yield row("round trip, 99th percentile", tail * 1e6, "{:.0f} µs", target="under 1 ms",
              met=bool(tail[0] < 1e-3))
    yield row("commands a second", 1 / mean, "{:,.0f}", target="over 1,000",
              met=bool(mean[0] < 1e-3))
