"""What became of the run, in a few sentences and tiles, and each check."""

import math

from ...run import Run
from ..limits import limits_of
from ..markup import Tile, Tone, banner, note, pass_or_fail, table, tiles
from ..section import Parts
from ..units import duration, quantity, result, rough, scale_of
from ..wording import MISHAPS, Amount, counted, in_a_row, number, shortened, title_and_unit
from .changes import is_logged
from .panels import is_bench, is_shift
from .remarks import warned_mishaps
from .summary import results_of

MAX_CHECKS = 200
MAX_TILES = 6
SAME_MOMENT_S = 0.1
# The first results that a run has become its tiles.
SHIFT_HEADLINES = ("laps", "distance_m", "energy_used_j", "min_soc_percent", "charges",
                   "working_percent")
BENCH_HEADLINES = ("duration_s", "energy_used_j", "final_soc_percent", "min_voltage_v",
                   "max_current_a", "max_battery_temp_c")
HEADLINES = ("energy_error_percent", "rms_tracking_error_m", "stops_reached", "distance_m",
             "energy_used_j", "wh_per_km", "range_km", "final_soc_percent", "max_motor_temp_c",
             "min_voltage_v", "max_current_a")


def mishaps(run: Run) -> list[str]:
    """What went wrong for the vehicle, which a run can pass in spite of. The earliest is first."""
    results = results_of(run)
    times_s = {words: results[key] for key, words in MISHAPS.items() if key in results}
    for words, time_s in warned_mishaps(run).items():
        # What comes in the same moment is a consequence, as when an empty pack ends a route.
        if not any(0 <= time_s - other_s < SAME_MOMENT_S for other_s in times_s.values()):
            times_s[words] = time_s
    return [f"{words} at {duration(time_s) if time_s else 'the start'}."
            for words, time_s in sorted(times_s.items(), key=lambda pair: pair[1])]


def story(run: Run) -> str:
    results = results_of(run)
    deeds = []
    if "laps" in results:
        deeds.append(f"did {counted(int(results['laps']), 'lap')}")
    elif results.get("distance_m") and not is_bench(run):
        deeds.append(f"drove {result('distance_m', results['distance_m'])}")
    if (used_j := results.get("energy_used_j")) is not None:
        verb = "regained" if used_j < 0 else "gave" if is_bench(run) else "used"
        deeds.append(f"{verb} {quantity(abs(used_j), 'J')}")
    if charges := int(results.get("charges", 0)):
        deeds.append("charged " + {1: "once", 2: "twice"}.get(charges, f"{charges:,} times"))
    # An empty pack may hold charge that it cannot give, which would read as a contradiction.
    if "final_soc_percent" in results and "battery_empty_s" not in results:
        deeds.append(f"ended with {quantity(results['final_soc_percent'], '%')} charge")
    text = (f"In {duration(run.ticks * run.dt_us / 1e6)}, the "
            f"{'pack' if is_bench(run) else 'vehicle'} {in_a_row(deeds, 4) or 'ran'}.")
    is_cut_short = (run.ticks + 1) * run.dt_us / 1e6 < run.scenario.get("duration_s", 0)
    return f"{text} A stop condition then ended the run." if is_cut_short else text


def checks_in_words(run: Run) -> str:
    count = len(run.checks)
    if failed := [f"“{shortened(check.text, 80)}”" for check in run.checks if not check.passed]:
        return f"{len(failed):,} of {counted(count, 'check')} failed: {in_a_row(failed, 2)}."
    return {0: "The scenario has no checks.", 1: "Its check passed.",
            2: "Both checks passed."}.get(count, f"All {count:,} checks passed.")


def verdict_of(run: Run) -> tuple[Tone, str, str]:
    end = duration(run.ticks * run.dt_us / 1e6)
    if run.status == "interrupted":
        return "unsure", "Interrupted", f"The run was stopped at {end}, before its end."
    if run.status != "complete":
        return "bad", "Failed", f"The run broke off at {end}: {run.failure or run.status}"
    went_wrong = mishaps(run)
    detail = " ".join([*went_wrong, story(run), checks_in_words(run)])
    if not is_logged(run, "Log") and not is_bench(run):
        detail += " The log keeps no warnings, so a stall or a missed node would not be told here."
    if not run.passed:
        return "bad", "Failed", detail
    return "unsure" if went_wrong else "good", "Passed" if run.checks else "Finished", detail


def parts(run: Run) -> Parts:
    yield banner(*verdict_of(run))
    results = results_of(run)
    keys = SHIFT_HEADLINES if is_shift(run) else BENCH_HEADLINES if is_bench(run) else HEADLINES
    remarks = {}
    if results.get("charging_s"):
        remarks["charges"] = f"{duration(results['charging_s'])} in all"
    has_stayed_empty = "battery_empty_s" in results and not results.get("charges")
    if has_stayed_empty and results.get("final_soc_percent", 0) > 0:
        remarks["final_soc_percent"] = remarks["min_soc_percent"] = "which it could not give"
    if is_shift(run) and "wh_per_km" in results:
        remarks["energy_used_j"] = result("wh_per_km", results["wh_per_km"])
    if shown := [key for key in ("battery_empty_s", *keys) if key in results][:MAX_TILES]:
        yield tiles(Tile(title_and_unit(key)[0], result(key, results[key]), remarks.get(key, ""))
                    for key in shown)


def checked_value(value: float, unit: str, passed: bool) -> Amount:
    """In the unit of the check's limits. A value that fails keeps the digits that show why."""
    if math.isnan(value):
        return Amount("never happened" if unit == "s" else "no value")
    digits = number(value) if not passed else rough(value) if unit else quantity(value, "")
    is_unwieldy = bool(value >= 60) if unit == "s" else scale_of(value, unit)[0] != 1
    return Amount(f"{digits} {unit}".strip() + f" ({quantity(value, unit)})" * is_unwieldy)


def checked_values(run: Run) -> list[Amount]:
    return [checked_value(check.value, title_and_unit(limit.signal or limit.summary)[1],
                          check.passed) for check, limit in zip(run.checks, limits_of(run))]


def checks(run: Run) -> Parts:
    failed_first = sorted(zip(run.checks, checked_values(run)), key=lambda pair: pair[0].passed)
    if failed_first:
        yield table(["Result", "Check", "Worst value"],
                    ([pass_or_fail(check.passed), check.text, value]
                     for check, value in failed_first[:MAX_CHECKS]))
    if len(failed_first) > MAX_CHECKS:
        yield note(f"The first {MAX_CHECKS} of {len(failed_first):,} checks, failed ones first.")
