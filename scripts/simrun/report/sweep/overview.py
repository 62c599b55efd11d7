"""How many cases passed, what was varied, and the range of the results."""

import numpy as np

from ..markup import Cell, banner, note, pass_or_fail, table, tag
from ..section import Parts
from ..wording import counted, number
from .statistics import wilson_interval
from .study import Factor, Study

MAX_LISTED = 8


def percent(share: float) -> str:
    """With enough decimals that one case in a million does not read as none."""
    rest = min(share, 1 - share)
    decimals = max(1, -int(np.floor(np.log10(rest))) - 1) if rest > 0 else 1
    return f"{100 * share:.{decimals}f}"


def pass_rate(study: Study) -> str:
    share = float(study.passed.mean())
    # Every grid point sees the same draws, so only the samples are independent of each other.
    low, high = wilson_interval(share, study.samples if study.drawn else study.sweep.cases)
    basis = (f"from {counted(study.samples, 'random sample')}" if study.drawn
             else "if the cases were random samples, but they are not drawn")
    return (f"The pass rate is {percent(share)} %. Its 95 % Wilson interval is {percent(low)} to "
            f"{percent(high)} %, {basis}.")


def verdict(study: Study) -> Parts:
    sweep, passed = study.sweep, int(study.passed.sum())
    outcome = "passed" if sweep.check_texts else "ran to their end"
    detail = f"{passed:,} of {counted(sweep.cases, 'case')} {outcome}."
    if study.failures:
        detail += f" {len(study.failures):,} did not finish."
    if not sweep.check_texts:
        detail += " The scenario has no checks."
    if sweep.status != "complete":
        yield banner("unsure", sweep.status.capitalize(), f"Only the first cases ran. {detail}")
    elif sweep.answer is not None:
        # Sizing tries values that are too small on purpose, so failing cases are no failure.
        yield banner("bad" if np.isnan(sweep.answer) else "good",
                     "No answer" if np.isnan(sweep.answer) else "Answered",
                     f"{sweep.answer_text} {detail}")
    elif passed < sweep.cases:
        yield banner("bad", "Failed", detail)
    else:
        yield banner("good", "Passed" if sweep.check_texts else "Complete", detail)
    if sweep.cases and (sweep.check_texts or study.failures):
        yield tag("p", pass_rate(study))

    rows: list[list[Cell]] = []
    for index, text in enumerate(sweep.check_texts if study.finished.any() else ()):
        margins = sweep.check_margins(index)[study.finished]
        failing = int(np.count_nonzero(~(margins >= 0)))
        rows.append([str(index), pass_or_fail(not failing),
                     text + " (varies by case)" * study.check_varies(index), failing,
                     np.fmin.reduce(margins)])
    if rows:
        yield table(["Check", "Result", "", "Cases that fail", "Least margin"], rows)


def described(factor: Factor) -> str:
    if factor.is_text or len(factor.levels) <= MAX_LISTED and not factor.is_binned:
        names = [each if factor.is_text else number(each) for each in factor.levels[:MAX_LISTED]]
        return ", ".join(names) + ", …" * (len(factor.levels) > MAX_LISTED)
    return (f"{len(np.unique(factor.values)):,} values from {number(factor.values.min())} "
            f"to {number(factor.values.max())}")


def summary(study: Study) -> Parts:
    if study.factors:
        yield table(["Varied", "Values"], ([each.label, described(each)] for each in study.factors))
    rows = []
    for outcome in study.summaries.values():
        if len(known := outcome.values[np.isfinite(outcome.values)]):
            rows.append([outcome.label, *np.percentile(known, [0, 5, 50, 95, 100]), len(known)])
    if rows:
        yield table(["Result", "Lowest", "5 %", "Median", "95 %", "Highest", "Cases"], rows)
    if rows and not study.outcomes:
        yield note("No result varies from case to case, so there is nothing to plot.")
