"""A sweep's columns, arranged as what was varied and what came of it."""

from dataclasses import dataclass

import numpy as np

from ...log import Array
from ...sweep import Sweep
from ..limits import limits_of
from ..run.summary import in_order
from ..thinning import drawable
from ..wording import label, with_unit
from .statistics import Effect, even_groups, first_order, group_means

MAX_LEVELS = 100
MAX_BINS = 20
MAX_GROUPS = 50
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
        return self.varies_by(1e-9)

    def varies_by(self, share: float) -> bool:
        known = self.values[np.isfinite(self.values)]
        return len(known) > 1 and bool(np.ptp(known) > share * np.abs(known).max())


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
        self._design = sweep.scenario.get("sweep", {})
        self.samples = min(int(self._design.get("samples", 1)), sweep.cases)
        # Samples vary fastest, so only a drawn key changes within the first of them.
        self.drawn = {each.key for each in self.varied
                      if (each.values[:self.samples] != each.values[0]).any()}
        self._groupings = self._group_cases()
        self._effects: dict[tuple[str, str], Effect] = {}

    def effect(self, factor: Factor, outcome: Outcome) -> Effect:
        pair = factor.key, outcome.label
        if pair not in self._effects:
            group_of_case, trial_of_case = self._groupings[factor.key]
            self._effects[pair] = first_order(group_of_case, outcome.values, trial_of_case)
        return self._effects[pair]

    def check_varies(self, index: int) -> bool:
        """If so, its text and limits are those of only one case."""
        return any(key.startswith(f"expect[{index}]") or key == "expect"
                   for key in self.sweep.parameter_names)

    def _group_cases(self) -> dict[str, tuple[Array, Array | None]]:
        """For each key, each case's group and its trial: a sample, or a row of the table."""
        sample_of_case = np.arange(self.sweep.cases) % max(self.samples, 1)
        trials = dict.fromkeys(self.drawn, sample_of_case)
        tabled = [each for each in self.varied
                  if "file" in self._design and each.key not in self._design.get("vary", {})]
        if tabled:
            changes = np.any([each.values[1:] != each.values[:-1] for each in tabled], axis=0)
            row_of_case = np.concatenate([[0], np.cumsum(changes)])
            trials = dict.fromkeys((each.key for each in tabled), row_of_case) | trials
        groupings: dict[str, tuple[Array, Array | None]] = {}
        for each in self.varied:
            trial = trials.get(each.key)
            if each.is_text or trial is None and not each.is_binned:
                groupings[each.key] = each.level_of_case, trial
            else:
                count = self.sweep.cases if trial is None else trial.max() + 1
                most = int(np.clip(count ** 0.5, 2, MAX_GROUPS))
                groupings[each.key] = even_groups(each.values, most), trial
        return groupings

    def _outcomes_to_draw(self) -> list[Outcome]:
        """What is checked, then the rest; only those that vary, and last those that hardly do."""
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
        names = [name for name in dict.fromkeys((*LEADING, *self.summaries))
                 if name in self.summaries]
        for name in sorted(names, key=lambda each: not self.summaries[each].varies_by(1e-3)):
            outcome = self.summaries[name]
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
    # In bins of one width, the few cases in a distribution's tails would look like an effect.
    bin_of_case = even_groups(values, min(MAX_BINS, int(len(levels) ** 0.5)))
    means, counts = group_means(bin_of_case, 0, values)
    return Factor(key, unit, values, means[counts > 0], np.cumsum(counts > 0)[bin_of_case] - 1,
                  True)


def binned(key: str, unit: str, values: Array, bins: int) -> Factor:
    edges = np.linspace(np.nanmin(values), np.nanmax(values), bins + 1)
    return Factor(key, unit, values, (edges[:-1] + edges[1:]) / 2,
                  np.digitize(values, edges[1:-1]), True)
