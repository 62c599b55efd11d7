"""A sweep's columns, arranged as what was varied and what came of it."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ...log import Array
from ...sweep import Sweep
from ..limits import limits_of
from ..run.summary import in_order, without_doubles
from ..thinning import drawable
from ..units import NEGLIGIBLE, quantity, scale_of, significant
from ..wording import (MISHAPS, SYMBOLS, Amount, counted, number, shortened, title_and_unit,
                       with_unit)
from .statistics import Effect, even_groups, first_order, group_means

MAX_LEVELS = 100
MAX_BINS = 20
MAX_GROUPS = 50
MAX_OUTCOMES = 6
FEW_ROWS = 10  # so short a table lists chosen cases, like a grid, and is no random sample
LEADING = ("laps", "energy_used_j", "min_soc_percent", "max_motor_temp_c", "route_time_s",
           "battery_empty_s", "final_soc_percent", "distance_m", "max_battery_temp_c")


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

    def worded(self, value: float | str) -> str:
        """A value that was chosen keeps its digits, and one of very many is rounded."""
        if isinstance(value, str):
            return value
        return significant(value) if self.is_binned and value % 1 else Amount(number(value))


@dataclass(frozen=True)
class Outcome:
    title: str
    values: Array  # NaN where a case has none
    unit: str = ""
    limits: tuple[float, ...] = ()
    checks: tuple[int, ...] = ()  # those that judge it

    @property
    def label(self) -> str:
        return with_unit(self.title, self.unit)

    def worded(self, value: float) -> Amount:
        return quantity(value, self.unit)

    def in_everyday_unit(self) -> "Outcome":
        """For an axis, which needs one unit for all its values."""
        size, unit = scale_of(np.fmax.reduce(np.abs(self.values), initial=0), self.unit)
        return replace(self, values=self.values / size, unit=unit,
                       limits=tuple(level / size for level in self.limits))

    @property
    def varies(self) -> bool:
        """By more than rounding."""
        return self.varies_by(1e-9)

    def varies_by(self, share: float) -> bool:
        known = self.values[np.isfinite(self.values)]
        return len(known) > 1 and bool(
            np.ptp(known) > max(share * np.abs(known).max(), NEGLIGIBLE * (self.unit == "%")))


class Study:
    def __init__(self, sweep: Sweep, program: str = "simrun") -> None:
        self.sweep = sweep
        self.program = program  # that can run its cases again
        self.passed = sweep.passed()
        self.failures = sweep.failures()
        self.finished = np.ones(sweep.cases, bool)
        self.finished[list(self.failures)] = False
        keys = sweep.parameter_names if sweep.cases else []
        columns = {key: sweep.parameter(key) for key in keys}
        self._design = sweep.scenario.get("sweep", {})
        self.samples = min(int(self._design.get("samples", 1)), sweep.cases)
        # Samples vary fastest, so only a drawn key changes within the first of them.
        self.drawn = {key for key, values in columns.items()
                      if (values[:self.samples] != values[0]).any()}
        self._trials = self._find_trials(columns)
        self.factors = [factor(key, sweep.parameter_unit(key), values, self.trial_count(key))
                        for key, values in columns.items()]
        self.summaries = summaries_of(sweep)
        self.check_units = [title_and_unit(limit.summary or limit.signal)[1]
                            for limit in limits_of(sweep)] + [""] * len(sweep.check_texts)
        self.varied = [each for each in self.factors if len(each.levels) > 1]
        self.outcomes = self._outcomes_to_draw()
        self._groupings = self._group_cases()
        self._effects: dict[tuple[str, str], Effect] = {}

    def effect(self, factor: Factor, outcome: Outcome) -> Effect:
        pair = factor.key, outcome.label
        if pair not in self._effects:
            group_of_case, trial_of_case = self._groupings[factor.key]
            self._effects[pair] = first_order(group_of_case, outcome.values, trial_of_case)
        return self._effects[pair]

    def failing_counts(self, among: Array | bool = True) -> list[int]:
        """For each check, how many of these cases finished and fail it."""
        judged = self.finished & among
        return [int(np.count_nonzero(~(self.sweep.check_margins(index) >= 0) & judged))
                for index in range(len(self.sweep.check_texts))]

    def commonest_failure(self, among: Array | bool = True) -> str:
        """Such as "the check “laps >= 300” fails in 8 cases", or "" if none fails."""
        if not any(counts := self.failing_counts(among)):
            return ""
        worst = int(np.argmax(counts))
        name = (f"check {worst}" if self.check_varies(worst)
                else f"the check “{shortened(self.sweep.check_texts[worst], 80)}”")
        cases = (counted(counts[worst], "case") if among is True
                 else f"{counts[worst]:,} of {counted(np.count_nonzero(among), 'case')}")
        return f"{name} fails{' most often,' * (np.count_nonzero(counts) > 1)} in {cases}"

    def mishap_counts(self, among: Array | bool = True) -> dict[str, int]:
        """The words for each mishap that these cases had, and how many had it."""
        counts = {words: int(np.count_nonzero(np.isfinite(self.summaries[key].values) & among))
                  for key, words in MISHAPS.items() if key in self.summaries}
        return {words: count for words, count in counts.items() if count}

    def trial_count(self, key: str) -> int | None:
        """How many samples or rows gave the key its values; None if they are a grid's."""
        return int(self._trials[key].max()) + 1 if key in self._trials else None

    def is_invalid(self, case: int) -> bool:
        """Then it never started, and its reason begins with the key at fault."""
        return bool(re.match(r"\S*: ", self.failures.get(case, "")))

    def check_varies(self, index: int) -> bool:
        """If so, its text and limits are those of only one case."""
        return any(key.startswith(f"expect[{index}]") or key == "expect"
                   for key in self.sweep.parameter_names)

    def _find_trials(self, columns: dict[str, Array]) -> dict[str, Array]:
        """For each key that is off the grid, each case's trial: a sample, or a row of the table."""
        sample_of_case = np.arange(self.sweep.cases) % max(self.samples, 1)
        trials = dict.fromkeys(self.drawn, sample_of_case)
        tabled = {key: values for key, values in columns.items()
                  if "file" in self._design and key not in self._design.get("vary", {})}
        if tabled:
            changes = np.any([values[1:] != values[:-1] for values in tabled.values()], axis=0)
            row_of_case = np.concatenate([[0], np.cumsum(changes)])
            if row_of_case[-1] >= FEW_ROWS:
                trials = dict.fromkeys(tabled, row_of_case) | trials
        return trials

    def _group_cases(self) -> dict[str, tuple[Array, Array | None]]:
        """For each key, each case's group and its trial."""
        groupings: dict[str, tuple[Array, Array | None]] = {}
        for each in self.varied:
            trial = self._trials.get(each.key)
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
            title, unit = title_and_unit(limit.summary or limit.signal)
            title = title if limit.summary else f"Check {index}: {title}"
            levels = () if self.check_varies(index) else limit.levels
            earlier = found.get(key) or Outcome(title, drawable(self.sweep.check_values(index)))
            outcome = Outcome(title, earlier.values, unit, earlier.limits + levels,
                              (*earlier.checks, index))
            if outcome.varies and (key in found or len(found) < MAX_OUTCOMES):
                found[key] = outcome
        names = [name for name in dict.fromkeys((*LEADING, *self.summaries))
                 if name in self.summaries]
        if "laps" in names and "route_time_s" in names:
            names.remove("route_time_s")  # In a shift, that is merely the last leg.
        for name in sorted(names, key=lambda each: not self.summaries[each].varies_by(1e-3)):
            outcome = self.summaries[name]
            if outcome.varies and not any(np.array_equal(outcome.values, other.values, True)
                                          for other in found.values()):
                found.setdefault(name, outcome)
        return list(found.values())[:MAX_OUTCOMES]


def summaries_of(sweep: Sweep) -> dict[str, Outcome]:
    columns = {name: sweep.summary(name) for name in sweep.summary_names}
    if "energy_j" in columns:
        columns["energy_used_j"] = columns["energy_j"] + columns.get("charged_j", 0)
    outcomes = {}
    for name in without_doubles(in_order(columns)):
        title, implied_unit = title_and_unit(name)
        unit = name in sweep.summary_names and sweep.summary_unit(name) or implied_unit
        outcomes[name] = Outcome(title, drawable(columns.pop(name)), SYMBOLS.get(unit, unit))
    return outcomes


def factor(key: str, unit: str, values: Array, trials: int | None) -> Factor:
    if values.dtype == object:
        places = {name: place for place, name in enumerate(dict.fromkeys(values))}
        return Factor(key, unit, values, np.array(list(places), dtype=object),
                      np.array([places[name] for name in values]), False)
    levels, level_of_case = np.unique(values, return_inverse=True)
    as_they_are = Factor(key, unit, values, levels, level_of_case, False)
    # Other keys change from trial to trial too, so a curve through single trials would zigzag.
    if len(levels) <= min(MAX_LEVELS, max(2, trials ** 0.5) if trials else MAX_LEVELS):
        return as_they_are
    # In bins of one width, the few cases in a distribution's tails would look like an effect.
    bin_of_case = even_groups(values, int(np.clip((trials or len(levels)) ** 0.5, 2, MAX_BINS)))
    means, counts = group_means(bin_of_case, 0, values)
    if np.count_nonzero(counts) < 2:
        return as_they_are
    return Factor(key, unit, values, means[counts > 0], np.cumsum(counts > 0)[bin_of_case] - 1,
                  True)


def binned(key: str, unit: str, values: Array, bins: int) -> Factor:
    edges = np.linspace(np.nanmin(values), np.nanmax(values), bins + 1)
    return Factor(key, unit, values, (edges[:-1] + edges[1:]) / 2,
                  np.digitize(values, edges[1:-1]), True)
