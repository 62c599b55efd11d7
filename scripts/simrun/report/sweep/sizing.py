"""The answer of a sweep that asks for the smallest or largest value that passes."""

import numpy as np

from ...log import Array
from ...sweep import Sizing
from ..drawing import BLUE, COLOURS, GREEN, GREY, INK, legend_above, new_figure
from ..markup import Cell, Tile, badge, note, table, tiles
from ..section import Chart, Parts
from ..thinning import thin
from ..wording import SYMBOLS, Amount, counted, number, shortened, with_unit
from .statistics import interval_text, percent, wilson_interval
from .study import Study

MAX_ROWS = 200
MAX_MARKS = 40
MAX_TICKS = 12


def worst_counts(sizing: Sizing) -> tuple[Array, Array]:
    """At each value, the passes and the cases of the combination that does worst there."""
    worst = (sizing.passed / sizing.cases).argmin(axis=0), np.arange(len(sizing.values))
    return sizing.passed[worst], sizing.cases[worst]


def value_text(study: Study, sizing: Sizing, value: float) -> Amount:
    unit = study.sweep.parameter_unit(sizing.key)
    return Amount("none" if np.isnan(value) else f"{value:.10g} {SYMBOLS.get(unit, unit)}".strip())


def best_place(sizing: Sizing) -> int:
    """That of the answer, or else of the most generous value among those that pass most often."""
    if not np.isnan(sizing.answer):
        return int(np.searchsorted(sizing.values, sizing.answer))
    rates = np.divide(*worst_counts(sizing))
    return int(np.flatnonzero(rates == rates.max())[-1 if sizing.goal == "smallest" else 0])


def place_beyond(sizing: Sizing) -> int | None:
    """That of the value next to the best one, on the side that is asked for."""
    place = best_place(sizing) + (-1 if sizing.goal == "smallest" else 1)
    return place if 0 <= place < len(sizing.values) else None


def obstacle(study: Study, sizing: Sizing) -> str:
    """A sentence on what stands in the way of a better answer, or of any."""
    place = best_place(sizing) if np.isnan(sizing.answer) else place_beyond(sizing)
    if place is None:
        return ""
    value = sizing.values[place]
    reason = study.commonest_failure(study.sweep.parameter(sizing.key) == value)
    return reason and f"At {value_text(study, sizing, value)}, {reason}."


def overlooked(study: Study, sizing: Sizing) -> list[str]:
    """A sentence on each mishap that cases at the answer had, and passed in spite of."""
    passing = study.passed & (study.sweep.parameter(sizing.key) == sizing.answer)
    return [f"{words} in {counted(count, 'passing case')} at that value, as no check forbids it."
            for words, count in study.mishap_counts(passing).items()]


def answer(study: Study, sizing: Sizing) -> Parts:
    passed, cases = worst_counts(sizing)
    best = best_place(sizing)

    def rate_at(place: int) -> Tile:
        return Tile(f"Pass rate at {value_text(study, sizing, sizing.values[place])}",
                    f"{percent(passed[place] / cases[place])} %",
                    f"{passed[place]:,} of {counted(cases[place], 'case')}")

    shown = [Tile(f"{sizing.goal.capitalize()} that passes",
                  value_text(study, sizing, sizing.answer), sizing.key), rate_at(best)]
    if sizing.samples:
        shown.append(Tile("Its 95 % interval", interval_text(passed[best] / cases[best],
                                                             sizing.samples),
                          f"from {counted(sizing.samples, 'random sample')}"))
    if (beyond := place_beyond(sizing)) is not None:
        shown.append(rate_at(beyond))
    yield tiles(shown)
    yield chart(study, sizing)
    yield from map(note, sizing.notes)


def combination_names(study: Study, sizing: Sizing) -> list[str]:
    """The values of the other keys of the grid, which are those that differ between them."""
    columns = {each.key: each.values[sizing.first_cases] for each in study.varied}
    others = {key: values for key, values in columns.items() if (values != values[0]).any()}
    return [", ".join(f"{key} = {values[row] if values.dtype == object else number(values[row])}"
                      for key, values in others.items())
            for row in range(min(len(sizing.first_cases), MAX_ROWS))]


def chart(study: Study, sizing: Sizing) -> Chart:
    all_rates = np.divide(*worst_counts(sizing))
    values, rates = thin(lambda rows: [sizing.values[rows], all_rates[rows]], len(all_rates))
    combinations = len(sizing.first_cases)
    axes = new_figure(3.2).add_subplot(
        xlabel=with_unit(shortened(sizing.key, 80), study.sweep.parameter_unit(sizing.key)),
        ylabel="Cases that pass (%)", ylim=(-4, 104))
    axes.plot(values, 100 * rates, "o-" if len(values) <= MAX_MARKS else "-", color=BLUE, zorder=3,
              label="Pass rate" if combinations == 1 else "Worst combination")
    if sizing.samples:
        low, high = 100 * np.array([wilson_interval(rate, sizing.samples) for rate in rates]).T
        if len(values) <= MAX_MARKS:
            axes.vlines(values, low, high, color=BLUE, alpha=0.25, linewidth=9,
                        label="95 % interval")
        else:
            axes.fill_between(values, low, high, color=BLUE, alpha=0.2, label="95 % interval")
    axes.axhline(sizing.pass_rate_percent, color=GREY, linestyle="--", linewidth=1,
                 label=f"Required: {number(sizing.pass_rate_percent)} %")
    if not np.isnan(sizing.answer):
        axes.plot(sizing.answer, 100 * all_rates[best_place(sizing)], "o", markersize=14,
                  markerfacecolor="none", markeredgewidth=2, color=GREEN, clip_on=False, zorder=4,
                  label=f"Answer: {value_text(study, sizing, sizing.answer)}")
    if 1 < combinations < len(COLOURS) and len(all_rates) <= MAX_MARKS:
        for name, passed, cases, colour in zip(combination_names(study, sizing), sizing.passed,
                                               sizing.cases, (*COLOURS[1:-1], INK)):
            axes.plot(values, 100 * passed / cases, ".:", color=colour, label=shortened(name, 36))
    if len(values) <= MAX_TICKS and (np.diff(values) > np.ptp(values) / 20).all():
        axes.set_xticks(values, [f"{value:.6g}" for value in values])
    legend_above(axes, 4)
    return Chart("sizing", axes.figure, "Only the marked values were tried."
                 if len(values) <= MAX_MARKS else "")


def tables(study: Study) -> Parts:
    if not (sizing := study.sweep.sizing):
        return
    passed, cases = worst_counts(sizing)
    first = max(0, min(best_place(sizing) - MAX_ROWS // 2, len(cases) - MAX_ROWS))
    rows: list[list[Cell]] = []
    for place in range(first, min(first + MAX_ROWS, len(cases))):
        value, rate = sizing.values[place], passed[place] / cases[place]
        rows.append([value_text(study, sizing, value),
                     Amount(f"{passed[place]:,} of {cases[place]:,}"), Amount(f"{percent(rate)} %"),
                     *([interval_text(rate, sizing.samples)] if sizing.samples else []),
                     badge("good", sizing.goal) if value == sizing.answer else ""])
    yield table([sizing.key, "Passed", "Rate", *["95 % interval"] * bool(sizing.samples), ""], rows)
    if len(cases) > MAX_ROWS:
        yield note(f"The {MAX_ROWS} of {len(cases):,} values that are nearest to the best.")
    if (combinations := len(sizing.first_cases)) > 1:
        yield note("Each rate is that of the combination of the other keys that does worst there.")
        yield table(["Combination", f"Its own {sizing.goal} {sizing.key}"],
                    ([name, value_text(study, sizing, value)]
                     for name, value in zip(combination_names(study, sizing), sizing.answers)))
        if combinations > MAX_ROWS:
            yield note(f"The first {MAX_ROWS} of {combinations:,} combinations.")
