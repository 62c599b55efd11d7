"""Which keys matter most, for passing and for each result."""

import numpy as np
from matplotlib.axes import Axes

from ..drawing import BLUE, GREY, panel_grid
from ..markup import note
from ..section import Chart, Parts
from ..wording import shortened
from .statistics import Effect
from .study import Factor, Outcome, Study

MAX_BARS = 6
LEAST_SHARE = 0.005


def outcomes_to_rank(study: Study) -> list[Outcome]:
    passing = Outcome("Passing", study.passed.astype(float))
    return [passing] * passing.varies + study.outcomes if len(study.varied) > 1 else []


def in_words(study: Study) -> str:
    """A sentence on the first bar of the first ranking, if there is one."""
    for outcome in outcomes_to_rank(study)[:1]:
        for factor, _ in ranking(study, outcome)[:1]:
            return f"{outcome.title} depends most on {factor.key}."
    return ""


def parts(study: Study) -> Parts:
    if not (outcomes := outcomes_to_rank(study)):
        return
    rankings = [ranking(study, outcome) for outcome in outcomes]
    rows = max(map(len, rankings))
    if not rows:
        yield note("No key by itself moves a result by more than chance would.")
        return
    figure, panels = panel_grid(len(outcomes), 2, 0.6 + 0.22 * (rows + 1))
    for axes, outcome, ranked in zip(panels, outcomes, rankings):
        draw_shares(axes, ranked, rows + 1)
        axes.set_title(outcome.title, loc="left", fontweight="bold")
    yield Chart("sensitivity", figure, "The share of each result's variance that one key explains "
                "by itself, and what the result does as that key grows. The rest comes from keys "
                "acting together, and from effects too small to show or to tell from chance. "
                "Cases without the result are left out.")


def ranking(study: Study, outcome: Outcome) -> list[tuple[Factor, Effect]]:
    effects = [(factor, study.effect(factor, outcome)) for factor in study.varied]
    return sorted((each for each in effects if each[1].share >= LEAST_SHARE),
                  key=lambda each: -each[1].share)[:MAX_BARS]


def direction(factor: Factor, effect: Effect) -> str:
    if factor.is_text:
        return f"highest for {shortened(factor.levels[effect.highest], 16)}"
    return {1: "rises", -1: "falls", 0: "rises and falls"}[effect.trend]


def draw_shares(axes: Axes, ranked: list[tuple[Factor, Effect]], rows: int) -> None:
    bars = [(shortened(factor.key, 32), effect.share, f", {direction(factor, effect)}", BLUE)
            for factor, effect in ranked]
    if (rest := 1 - sum(effect.share for _, effect in ranked)) >= LEAST_SHARE:
        bars.append(("the rest", rest, "", GREY))
    for row, (_, share, words, colour) in enumerate(bars):
        axes.barh(row, share, 0.8, color=colour, alpha=0.35)
        axes.text(0.015, row, f"{100 * share:.0f} %{words}", va="center", fontsize=8.5)
    axes.set_yticks(np.arange(len(bars)), [name for name, *_ in bars], fontsize=8)
    axes.set(xlim=(0, 1), ylim=(rows - 0.5, -0.5), xticks=[])
    axes.tick_params(length=0)
    axes.grid(False)
    axes.spines[:].set_visible(False)
