"""Times simrun against its limits and a peer, and prints a Markdown table.

Each time is the best of several interleaved repeats. Files go to a temporary folder: set TMPDIR to
measure another disk. The exit status is 1 if a benchmark failed or its contenders disagreed on
the result; a missed target only shows in the table.
"""

import argparse
import importlib
import os
import platform
import re
import sys
import tempfile
from pathlib import Path

from harness import BenchmarkError

# To add one, name it here and write bench_<name>.py with a docstring and rows(folder, repeats).
NAMES = ("physical", "sumo", "closed_loops", "warehouse", "python", "run", "log", "sequences",
         "routes", "udds", "cores", "cases", "branches", "simulation", "exports", "report", "live",
         "zmq")
BENCHMARKS = {name: importlib.import_module(f"bench_{name}") for name in NAMES}


def cpu_name():
    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    return model[1] if model else platform.machine()


def parse_arguments():
    listing = "\n".join(f"  {name:13} {module.__doc__}" for name, module in BENCHMARKS.items())
    parser = argparse.ArgumentParser("scripts/bench", description=__doc__,
                                     epilog=f"benchmarks:\n{listing}",
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", help="what to run (default: all)")
    parser.add_argument("--repeats", type=int, default=5, help="default: 5")
    arguments = parser.parse_args()
    for name in arguments.names:
        if name not in BENCHMARKS:
            parser.error(f"no benchmark '{name}'; there are: {', '.join(NAMES)}")
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    return arguments


def print_cells(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def main():
    arguments = parse_arguments()
    print(f"{cpu_name()}, {len(os.sched_getaffinity(0))} cores; best of {arguments.repeats}\n")
    print_cells("Work", "simrun", "Against", "Ratio", "Target", "Result")
    print_cells(*["---"] * 6)
    status = 0
    for name in arguments.names or NAMES:
        with tempfile.TemporaryDirectory(prefix="simrun-bench-") as folder:
            try:
                for row in BENCHMARKS[name].rows(Path(folder), arguments.repeats):
                    verdict = {True: "met", False: "**missed**", None: ""}[row.met]
                    print_cells(row.work, row.simrun, row.against, row.ratio, row.target, verdict)
            except (BenchmarkError, OSError) as error:
                print(f"bench: {name}: {error}", file=sys.stderr)
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
