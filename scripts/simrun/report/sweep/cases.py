"""Single cases that deserve a look, each with the command that runs it again."""

import shlex
from collections.abc import Iterable

import numpy as np

from ..markup import Html, breakable, note, table, tag
from ..run.verdict import checked_value
from ..section import Parts
from ..units import quantity
from .study import Study

MAX_FAILING = 10
WORST_OF_CHECK = 3
MAX_CHECKS = 12


def rerun_command(study: Study, case: int) -> str:
    """By the file's bare name, so that the page is the same wherever it is made."""
    name = study.sweep.path.name
    return shlex.join([study.program, "replay", f"./{name}" if name.startswith("-") else name,
                       "--case", str(case)])


def rerun_offer(study: Study, case: int) -> Html:
    if study.is_invalid(case):
        return tag("em", "could not be run: ")
    return tag("code", rerun_command(study, case))


def values_of(study: Study, case: int) -> list[str]:
    return [each.worded(each.values[case]) for each in study.factors]


def case_table(study: Study, cases: Iterable[int], reasons: Iterable[str]) -> Html:
    """Each case's values, and below them why it is listed and how to run it."""
    cases = list(cases)
    return table(["Case", *(breakable(each.label) for each in study.factors)],
                 ([tag("b", str(case)), *values_of(study, case)] for case in cases),
                 [tag("span", rerun_offer(study, case), reason)
                  for case, reason in zip(cases, reasons)])


def worded(study: Study, check: int, value: float, margin: float) -> str:
    return "got " * (not np.isnan(value)) + checked_value(value, study.check_units[check],
                                                          margin >= 0)


def failing(study: Study) -> Parts:
    sweep = study.sweep
    if study.failures:
        yield tag("h3", "Did not finish")
        listed = list(study.failures)[:MAX_FAILING]
        yield case_table(study, listed, (study.failures[case] for case in listed))
        if len(listed) < len(study.failures):
            yield note(f"The first {len(listed)} of {len(study.failures):,}.")
    cases = np.flatnonzero(~study.passed & study.finished)
    if len(cases):
        shown = cases[:MAX_FAILING]
        reasons: list[list[str]] = [[] for _ in shown]
        for index, text in enumerate(sweep.check_texts):
            name = f"Check {index}" if study.check_varies(index) else text
            margins, values = sweep.check_margins(index)[shown], sweep.check_values(index)[shown]
            for reason, margin, value in zip(reasons, margins, values):
                if not margin >= 0:
                    reason.append(f"{name}: {worded(study, index, value, margin)}")
        yield tag("h3", "Failed a check")
        yield case_table(study, shown, map("; ".join, reasons))
        if len(shown) < len(cases):
            yield note(f"The first {len(shown)} of {len(cases):,}. The worst are below.")


def worst(study: Study) -> Parts:
    sweep, finished = study.sweep, np.flatnonzero(study.finished)
    if not len(finished):
        return
    # Limits on something that never happened have no margin, which is the worst of all.
    least = []
    for index in range(len(sweep.check_texts)):
        margins = np.nan_to_num(sweep.check_margins(index)[finished], nan=-np.inf, posinf=np.inf)
        order = np.argsort(margins, kind="stable")[:WORST_OF_CHECK]
        # Cases that pass a `never` check are all alike.
        if len(order := order[margins[order] < np.inf]):
            least.append((margins[order[0]] >= 0, index, finished[order]))
    for _, index, cases in sorted(least, key=lambda each: each[:2])[:MAX_CHECKS]:
        values, margins = sweep.check_values(index), sweep.check_margins(index)
        yield tag("h3", f"Check {index}: {sweep.check_texts[index]}"
                  + " (varies by case)" * study.check_varies(index))
        yield case_table(study, cases, (
            f"Margin {quantity(margins[case], study.check_units[index])}: "
            + worded(study, index, values[case], margins[case])
            for case in cases))
    extremes = []
    for outcome in study.outcomes if not least else ():
        for word, case in (("lowest", int(np.nanargmin(outcome.values))),
                           ("highest", int(np.nanargmax(outcome.values)))):
            extremes.append(
                (case, f"{outcome.title}: {outcome.worded(outcome.values[case])}, the {word}"))
    if extremes:
        yield case_table(study, *zip(*extremes))
    if least or extremes:
        yield note("Run a command in the folder of the sweep's file, to get that case's full log.")
