"""Copying, saving and restoring a Simulation halfway through an example."""

import json

from harness import ROOT, Row, output_of

PROGRAM = ROOT / "build/simrun-simulation-times"
COPY_LIMIT_US = 2


def rows(folder, repeats):
    for name in ("gpx_route", "fleet_mission", "figure_of_eight"):
        times = [json.loads(output_of([PROGRAM, ROOT / f"scenarios/{name}.toml"]))
                 for _ in range(repeats)]
        copy_us = min(one["copy_s"] for one in times) * 1e6
        restore_us = min(one["save_and_restore_s"] for one in times) * 1e6
        yield Row(f"Copying a Simulation of {name}.toml", f"{copy_us:.2f} µs",
                  f"saving and restoring its {times[0]['bytes']:,} bytes: {restore_us:.0f} µs",
                  target=f"under {COPY_LIMIT_US} µs", met=copy_us < COPY_LIMIT_US)
