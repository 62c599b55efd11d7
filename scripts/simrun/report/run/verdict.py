"""Whether the run passed, and each check."""

import math

from ...run import Run
from ..limits import limits_of
from ..markup import Tone, banner, note, pass_or_fail, table
from ..section import Parts
from ..wording import counted, number, title_and_unit

MAX_CHECKS = 200
MISHAPS = {"battery_empty_s": "The pack ran out", "overheated_s": "The vehicle overheated",
           "mission_error_s": "The mission had an error",
           "health_error_s": "The health monitor reported an error"}


def mishaps(run: Run) -> str:
    """What went wrong for the vehicle, which a run can pass in spite of."""
    return "".join(f" {words} at {number(run.summary[key])} s." for key, words in MISHAPS.items()
                   if not math.isnan(run.summary.get(key, math.nan)))


def verdict_of(run: Run) -> tuple[Tone, str, str]:
    end = f"{number(run.ticks * run.dt_us / 1e6)} s"
    checks = counted(len(run.checks), "check")
    if run.status == "interrupted":
        return "unsure", "Interrupted", f"The run was stopped at {end}, before its end."
    if run.status != "complete":
        return "bad", "Failed", f"The run broke off at {end}: {run.failure or run.status}"
    if failed := sum(not check.passed for check in run.checks):
        return "bad", "Failed", f"{failed} of {checks} failed.{mishaps(run)}"
    if run.checks:
        return "good", "Passed", f"{len(run.checks)} of {checks} held over {end}.{mishaps(run)}"
    return "good", "Complete", f"It ran for {end}. The scenario has no checks.{mishaps(run)}"


def parts(run: Run) -> Parts:
    yield banner(*verdict_of(run))
    failed_first = sorted(zip(run.checks, limits_of(run)), key=lambda pair: pair[0].passed)
    if failed_first:
        yield table(["Result", "Check", "Worst value", "Unit"], (
            [pass_or_fail(check.passed), check.text, check.value,
             title_and_unit(limit.signal or limit.summary)[1]]
            for check, limit in failed_first[:MAX_CHECKS]))
    if len(failed_first) > MAX_CHECKS:
        yield note(f"The first {MAX_CHECKS} of {len(failed_first):,} checks, failed ones first.")
