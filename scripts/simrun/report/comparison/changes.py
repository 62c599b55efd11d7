"""How each result differs from that of the first run, and which differ most."""

import math
from dataclasses import dataclass

from ...run import Run
from ..run import energy
from ..run.panels import is_shift
from ..run.summary import in_order, results_of, without_doubles
from ..units import NEGLIGIBLE, quantity, significant
from ..wording import Amount, title_and_unit

# A share of a temperature means nothing, and a share of a percentage would be misread. These
# change by steps instead, and are ranked by the step's share of this much.
STEP_UNITS = {"°C": ("K", 50), "%": ("points", 100)}
# These restate a setting or another result, or are mere coordinates.
MINOR = {"cells_in_series", "pack_wh", "pack_kg", "energy_j", "final_x_m", "final_y_m",
         "balance_error_percent", "charger_loss_j", "charged_j", "battery_loss_j", *energy.TERMS,
         *energy.FURTHER_TERMS}


@dataclass(frozen=True)
class Change:
    key: str
    before: float  # NaN where a run has no value
    after: float
    is_minor: bool

    @property
    def title(self) -> str:
        return title_and_unit(self.key)[0]

    @property
    def unit(self) -> str:
        return title_and_unit(self.key)[1]

    @property
    def values(self) -> list[Amount]:
        """Before and after, in words."""
        return [Amount("none") if math.isnan(value) else quantity(value, self.unit)
                for value in (self.before, self.after)]

    @property
    def size(self) -> float:
        """A share to rank by. It is 0 for no change, and infinite if one run lacks the value."""
        if math.isnan(self.before) or math.isnan(self.after):
            return 0 if math.isnan(self.before) and math.isnan(self.after) else math.inf
        step = abs(self.after - self.before)
        if not step >= NEGLIGIBLE:
            return 0
        if self.unit in STEP_UNITS:
            return step / STEP_UNITS[self.unit][1]
        return step / (abs(self.before) or step)

    @property
    def rank(self) -> tuple[bool, bool, float]:
        """The lower it is, the more the change deserves to be seen."""
        return not self.size, self.is_minor, -self.size

    @property
    def text(self) -> Amount:
        """Such as "+12.5 %", or "+3.20 K" where a share would mean nothing."""
        if not self.size:
            return Amount("same")
        if math.isnan(self.before) or math.isnan(self.after):
            return Amount("gone" if math.isnan(self.after) else "new")
        step = self.after - self.before
        sign = "+" if step > 0 else "−"
        if self.unit in STEP_UNITS:
            return Amount(f"{sign}{significant(abs(step))} {STEP_UNITS[self.unit][0]}")
        if self.before < NEGLIGIBLE:
            return Amount(sign + quantity(abs(step), self.unit))
        return Amount(f"{sign}{significant(100 * abs(step) / self.before)} %")


def changes_between(first: Run, other: Run, keys: list[str]) -> list[Change]:
    before, after = results_of(first), results_of(other)
    # In a shift, the last route is merely the last leg, and the range ends with any charge.
    minor = MINOR | ({"route_time_s", "range_km"} if is_shift(first) else set())
    # A model that only one of the runs has brings many results, and none of them is a change.
    minor |= first.summary.keys() ^ other.summary.keys()
    return [Change(key, before.get(key, math.nan), after.get(key, math.nan), key in minor)
            for key in keys]


def ranked_changes(runs: list[Run]) -> list[list[Change]]:
    """For each result, its change in each later run. The largest that matter come first."""
    keys = without_doubles(in_order({key for run in runs for key in results_of(run)}))
    by_key = zip(*(changes_between(runs[0], run, keys) for run in runs[1:]))
    return sorted((list(changes) for changes in by_key),
                  key=lambda changes: min(change.rank for change in changes))
