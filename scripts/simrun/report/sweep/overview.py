"""How many cases passed, what was varied, and the range of the results."""

import numpy as np

from ..markup import Cell, Tile, banner, note, pass_or_fail, table, tiles
from ..section import Parts
from ..units import quantity
from ..wording import Amount, counted, number
from . import sensitivity, sizing
from .statistics import interval_text, percent
from .study import Factor, Outcome, Study

MAX_LISTED = 8
MAX_TILES = 5


def in_words(study: Study) -> str:
    sweep, passed = study.sweep, int(study.passed.sum())
    outcome = "passed" if sweep.check_texts else "ran to their end"
    sentences = [f"{passed:,} of {counted(sweep.cases, 'case')} {outcome}."]
    if study.failures:
        sentences.append(f"{len(study.failures):,} did not finish.")
    if reason := study.commonest_failure():
        sentences.append(f"{reason[0].upper()}{reason[1:]}.")
    sentences += [f"{words} in {counted(count, 'case')}."
                  for words, count in study.mishap_counts().items()]
    if not sweep.check_texts:
        sentences.append("The scenario has no checks.")
    return " ".join([*sentences, sensitivity.in_words(study)]).strip()


def spread(outcome: Outcome) -> Tile:
    lowest, median, highest = map(outcome.worded, np.nanpercentile(outcome.values, [0, 50, 100]))
    known, cases = np.count_nonzero(~np.isnan(outcome.values)), len(outcome.values)
    return Tile(f"{outcome.title}, median", median, f"{lowest} to {highest}"
                + f", in only {known:,} of {cases:,} cases" * (known < cases))


def verdict(study: Study) -> Parts:
    sweep, passed = study.sweep, int(study.passed.sum())
    if sweep.status != "complete":
        yield banner("unsure", sweep.status.capitalize(),
                     f"Only the first cases ran. {in_words(study)}")
    elif sweep.sizing:
        # Sizing tries values that are too small on purpose, so failing cases are no failure.
        has_answer = not np.isnan(sweep.sizing.answer)
        unfinished = f" {counted(len(study.failures), 'case')} did not finish."
        overlooked = sizing.overlooked(study, sweep.sizing)
        yield banner("bad" if not has_answer else "unsure" if overlooked else "good",
                     "Answered" if has_answer else "No answer",
                     " ".join([sweep.answer_text or "", *overlooked,
                               sizing.obstacle(study, sweep.sizing)])
                     + unfinished * bool(study.failures))
        yield from sizing.answer(study, sweep.sizing)
        return
    elif passed < sweep.cases:
        yield banner("bad", "Failed", in_words(study))
    else:
        yield banner("unsure" if study.mishap_counts() else "good",
                     "Passed" if sweep.check_texts else "Finished", in_words(study))
    shown = []
    if sweep.cases and (sweep.check_texts or study.failures):
        share = passed / sweep.cases
        shown.append(Tile("Pass rate", f"{percent(share)} %", f"{passed:,} of {sweep.cases:,}"))
        # Every grid point sees the same draws, so only the samples are independent of each other.
        shown.append(Tile("Its 95 % interval",
                          interval_text(share, study.samples if study.drawn else sweep.cases),
                          f"from {counted(study.samples, 'random sample')}" if study.drawn
                          else "if the cases were random, but they are not drawn"))
    if shown := shown + list(map(spread, study.outcomes[:MAX_TILES - len(shown)])):
        yield tiles(shown)


def checks(study: Study) -> Parts:
    sweep = study.sweep
    rows: list[list[Cell]] = []
    for index, failing in enumerate(study.failing_counts() if study.finished.any() else ()):
        least = np.fmin.reduce(sweep.check_margins(index)[study.finished])
        rows.append([str(index), pass_or_fail(not failing),
                     sweep.check_texts[index] + " (varies by case)" * study.check_varies(index),
                     Amount(f"{failing:,}"),
                     quantity(least, study.check_units[index]) if least < np.inf else Amount("–")])
    if rows:
        yield table(["Check", "Result", "", "Cases that fail", "Least margin"], rows)


def described(factor: Factor) -> str:
    if factor.is_text or len(factor.levels) <= MAX_LISTED and not factor.is_binned:
        names = [each if factor.is_text else number(each) for each in factor.levels[:MAX_LISTED]]
        return ", ".join(names) + ", …" * (len(factor.levels) > MAX_LISTED)
    return (f"{len(np.unique(factor.values)):,} values from "
            f"{factor.worded(factor.values.min())} to {factor.worded(factor.values.max())}")


def summary(study: Study) -> Parts:
    if study.factors:
        yield table(["Varied", "Values"], ([each.label, described(each)] for each in study.factors))
    rows: list[list[Cell]] = []
    for outcome in sorted(study.summaries.values(), key=lambda each: not each.varies_by(1e-3)):
        if len(known := outcome.values[np.isfinite(outcome.values)]):
            rows.append([outcome.title,
                         *map(outcome.worded, np.percentile(known, [0, 5, 50, 95, 100])),
                         Amount(f"{len(known):,}")])
    if rows:
        yield table(["Result", "Lowest", "5 %", "Median", "95 %", "Highest", "Cases"], rows)
    if rows and not study.outcomes:
        yield note("No result varies from case to case, so there is nothing to plot.")
