"""The runs' verdicts, summaries, warnings and scenarios, side by side."""

import math

from ...run import Run
from .. import provenance
from ..markup import Cell, badge, banner, pass_or_fail, table, tag
from ..run import remarks
from ..run.summary import in_order
from ..run.verdict import MAX_CHECKS, verdict_of
from ..section import Parts
from ..wording import label, number
from .names import lettered, run_names


def verdicts(runs: list[Run]) -> Parts:
    if others := [letter for letter, run in lettered(runs) if run.digest != runs[0].digest]:
        yield banner("unsure", "Different", f"The digest of A is not that of {', '.join(others)}.")
    else:
        yield banner("good", "Identical", "The digests of signals and messages are the same.")
    yield table(["Run", "File", "Scenario", "Result", ""], (
        [letter, run.path.name, run.name, badge(*verdict_of(run)[:2]), verdict_of(run)[2]]
        for letter, run in lettered(runs)))
    results = [{check.text: tag("span", pass_or_fail(check.passed), " ", number(check.value))
                for check in run.checks} for run in runs]
    failed = [check.text for run in runs for check in run.checks if not check.passed]
    if texts := list(dict.fromkeys(failed + [text for result in results for text in result])):
        yield table(["Check", *run_names(runs)], (
            [text, *(result.get(text, "–") for result in results)] for text in texts[:MAX_CHECKS]))


def summaries(runs: list[Run]) -> Parts:
    def row(key: str) -> list[Cell]:
        values = [run.summary.get(key, math.nan) for run in runs]
        return [label(key), *values, *(value - values[0] for value in values[1:])]

    changes = [f"{letter} − A" for letter, _ in lettered(runs)[1:]]
    yield table(["", *run_names(runs), *changes],
                map(row, in_order({key for run in runs for key in run.summary})))


def warnings(runs: list[Run]) -> Parts:
    for name, run in zip(run_names(runs), runs):
        yield tag("h3", name)
        yield from remarks.parts(run)


def scenarios(runs: list[Run]) -> Parts:
    for name, run in zip(run_names(runs), runs):
        yield tag("h3", name)
        yield from provenance.parts(run)
