"""Sweeps for the tests of shards, launchers and resuming."""

import re


def study(samples=1000, duration_s=6):
    """Some draws are invalid, and some cases fail their check, so a merge exits with 1."""
    return f"""name = "study"
duration_s = {duration_s}
[[event]]
send = "MotorSequence"
steps = [{{ speed_rpm = 100, duration_s = {duration_s} }}]
[[expect]]
signal = "motor_temp_c"
max = 30
[sweep]
seed = 3
samples = {samples}
[sweep.vary]
"environment.ambient_temp_c" = {{ normal = [20, 5] }}
"battery.resistance_ohm" = {{ normal = [0.5, 0.3] }}
"""


def whole(simrun, *arguments):
    """The bytes that one thread writes for s.toml."""
    simrun("sweep", "s.toml", "-o", "whole.h5", "--jobs", 1, *arguments, status=1)
    return simrun.read("whole.h5")


def shard(simrun, which, *arguments, **options):
    return simrun("sweep", "s.toml", "-o", "out.h5", "--shard", which, *arguments, **options)


def merge(simrun, *arguments, **options):
    return simrun("sweep", "s.toml", "-o", "out.h5", *arguments, status=1, **options)


def parts(simrun):
    return sorted(simrun.folder.glob("out.h5.parts/*/*.part"))


def saved(done):
    """How many cases a sweep found to be saved."""
    found = re.search(r"^(\d+) of \d+ cases are saved", done.stderr, re.MULTILINE)
    return int(found[1]) if found else 0
