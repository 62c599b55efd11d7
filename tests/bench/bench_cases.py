"""A million short cases against long ones, their peak memory, and merging them from shards."""

import itertools

import numpy as np

from harness import Row, Simrun, best_of, output_of, require

CASES = 1_000_000
SHORT_S = 6
LONG_S = 600
RAMP_RPM = (40, 80, 120, 160, -60)
TICKS = CASES * SHORT_S * 100
AT_MOST = 3
LIMIT_MB = 256
SHARDS = 100


def sweep(folder, name, duration_s, step_s, steps):
    """Every sweep has the same number of ticks in all."""
    speeds = list(itertools.islice(itertools.cycle(RAMP_RPM), steps))
    listed = ", ".join(f"{{ speed_rpm = {rpm}, duration_s = {step_s} }}" for rpm in speeds)
    scenario = f"""duration_s = {duration_s}
[[event]]
send = "MotorSequence"
steps = [{listed}]
[sweep]
samples = {CASES * SHORT_S // duration_s}
[sweep.vary]
"battery.resistance_ohm" = {{ uniform = [0.3, 0.7] }}
"thermal.motor_cooling_per_s" = {{ uniform = [0.02, 0.08] }}
"environment.ambient_temp_c" = {{ normal = [20, 5] }}
"""
    contender = Simrun(folder, scenario, "sweep", ["--jobs", "1"], output=f"{name}.h5")
    contender()
    require(np.allclose(contender.summary("final_x_m"), 0.01 * sum(speeds) * step_s),
            f"the {name} cases did not drive their steps")
    return contender


def merge_of_shards(short):
    def merge():
        for index in range(SHARDS):
            output_of([*short.command, "--shard", f"{index}/{SHARDS}"])
        return short()
    return merge


def rows(folder, repeats):
    short = sweep(folder, "short", SHORT_S, 1, len(RAMP_RPM))
    busy = sweep(folder, "busy", LONG_S, 1, LONG_S)
    calm = sweep(folder, "calm", LONG_S, 30, LONG_S // 30)
    short_s, busy_s, calm_s = best_of(repeats, short, busy, calm)

    def row(commands, long_s, *target):
        return Row("1,000,000 cases × 6 s, one core",
                   f"{short_s:.2f} s ({short_s * 1e9 / TICKS:.2f} ns a tick)",
                   f"600 s cases, a command {commands}: {long_s * 1e9 / TICKS:.2f} ns a tick",
                   f"{short_s / long_s:.2f}×", *target)

    # With commands as frequent as the short cases', only set-up and results make the difference.
    yield row("each second", busy_s, f"at most {AT_MOST}×", short_s <= AT_MOST * busy_s)
    yield row("every 30 s", calm_s)
    memory_mb = short.peak_memory_mb()
    yield Row("1,000,000 cases: peak memory", f"{memory_mb:.0f} MB", target=f"under {LIMIT_MB} MB",
              met=memory_mb < LIMIT_MB)
    whole = short.output.read_bytes()
    (merge_s,) = best_of(min(repeats, 3), merge_of_shards(short))
    require(short.output.read_bytes() == whole, "the merged file differs")
    yield Row(f"1,000,000 cases, {len(whole) / 1e6:.0f} MB: merging {SHARDS} shards",
              f"{merge_s:.2f} s")
