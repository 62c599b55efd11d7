"""A sweep's columns, arranged as what was varied and what came of it."""

from dataclasses import dataclass

import numpy as np

from ...log import Array
from ...sweep import Sweep
from ..limits import limits_of
from ..run.summary import in_order
from ..thinning import drawable
from ..wording import label, with_unit

MAX_LEVELS = 100
MAX_BINS = 20
MAX_OUTCOMES = 6
LEADING = ("energy_j", "max_motor_temp_c", "route_time_s", "battery_empty_s", "final_soc_percent",
           "distance_m", "max_battery_temp_c")


@dataclass(frozen=True)
class Factor:
    """A varied key. Its cases are grouped into levels: its values, or bins if there are many."""

    key: str
    unit: str
    values: Array
    levels: Array
    level_of_case: Array
    is_binned: bool

    @property
    def label(self) -> str:
        return with_unit(self.key, self.unit)

    @property
    def is_text(self) -> bool:
        return bool(self.values.dtype == object)


@dataclass(frozen=True)
class Outcome:
    label: str
    values: Array  # NaN where a case has none
    limits: tuple[float, ...] = ()
    checks: tuple[int, ...] = ()  # those that judge it

    @property
    def varies(self) -> bool:
        """By more than rounding."""
        known = self.values[np.isfinite(self.values)]
        return len(known) > 1 and bool(np.ptp(known) > 1e-9 * np.abs(known).max())


class Study:
    def __init__(self, sweep: Sweep) -> None:
        self.sweep = sweep
        self.passed = sweep.passed()
        self.failures = sweep.failures()
        self.finished = np.ones(sweep.cases, bool)
        self.finished[list(self.failures)] = False
        keys = sweep.parameter_names if sweep.cases else []
        self.factors = [factor(key, sweep.parameter_unit(key), sweep.parameter(key))
                        for key in keys]
        self.summaries = {name: Outcome(label(name, sweep.summary_unit(name)),
                                        drawable(sweep.summary(name)))
                          for name in in_order(sweep.summary_names)}
        self.varied = [each for each in self.factors if len(each.levels) > 1]
        self.outcomes = self._outcomes_to_draw()

    def check_varies(self, index: int) -> bool:
        """If so, its text and limits are those of only one case."""
        return any(key.startswith(f"expect[{index}]") or key == "expect"
                   for key in self.sweep.parameter_names)

    def _outcomes_to_draw(self) -> list[Outcome]:
        """What is checked, then the rest; only those that vary."""
        found: dict[str, Outcome] = {}
        for index, limit in enumerate(limits_of(self.sweep)[:len(self.sweep.check_texts)]):
            key = limit.summary or f"check {index}"
            title = label(limit.summary) or f"Check {index}: {label(limit.signal)}"
            levels = () if self.check_varies(index) else limit.levels
            earlier = found.get(key) or Outcome(title, drawable(self.sweep.check_values(index)))
            outcome = Outcome(title, earlier.values, earlier.limits + levels,
                              (*earlier.checks, index))
            if outcome.varies and (key in found or len(found) < MAX_OUTCOMES):
                found[key] = outcome
        for name in (*LEADING, *self.summaries):
            outcome = self.summaries.get(name, Outcome(name, np.empty(0)))
            if outcome.varies and not any(np.array_equal(outcome.values, other.values, True)
                                          for other in found.values()):
                found.setdefault(name, outcome)
        return list(found.values())[:MAX_OUTCOMES]


def factor(key: str, unit: str, values: Array) -> Factor:
    if values.dtype == object:
        places = {name: place for place, name in enumerate(dict.fromkeys(values))}
        return Factor(key, unit, values, np.array(list(places), dtype=object),
                      np.array([places[name] for name in values]), False)
    levels, level_of_case = np.unique(values, return_inverse=True)
    if len(levels) <= MAX_LEVELS:
        return Factor(key, unit, values, levels, level_of_case, False)
    return binned(key, unit, values, min(MAX_BINS, int(len(values) ** 0.5)))


def binned(key: str, unit: str, values: Array, bins: int) -> Factor:
    edges = np.linspace(np.nanmin(values), np.nanmax(values), bins + 1)
    return Factor(key, unit, values, (edges[:-1] + edges[1:]) / 2,
                  np.digitize(values, edges[1:-1]), True)


def group_means(group_of_case: Array, groups: int, values: Array) -> tuple[Array, Array]:
    """Each group's mean, or NaN, and how many cases of it have a value."""
    known = np.isfinite(values)
    counts = np.bincount(group_of_case[known], minlength=groups)
    sums = np.bincount(group_of_case[known], values[known], groups)
    return sums / np.where(counts > 0, counts, np.nan), counts


def influence(factor: Factor, outcome: Outcome) -> float:
    """The share of the outcome's variance that the factor's levels explain, less chance's share."""
    values = outcome.values / np.nanmax(np.abs(outcome.values))
    means, counts = group_means(factor.level_of_case, len(factor.levels), values)
    between = np.nansum(counts * (means - np.nanmean(values)) ** 2)
    return float((between / np.nanvar(values) - (np.count_nonzero(counts) - 1)) / counts.sum())
