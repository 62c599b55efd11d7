"""The arithmetic of a sweep's page: a pass rate's interval, and first-order shares of variance."""

from dataclasses import dataclass

import numpy as np

from ...log import Array
from ..wording import Amount

Z_95 = 1.959963984540054
CHANCE_Z = 3.1  # one key in a thousand that does nothing seems to do something
MONOTONIC_SHARE = 0.9


def wilson_interval(share: float, trials: int) -> tuple[float, float]:
    """The 95 % score interval of a share that was seen in so many independent trials."""
    weight = Z_95 ** 2 / trials
    centre, reach = share + weight / 2, (weight * (share * (1 - share) + weight / 4)) ** 0.5
    return (0 if share == 0 else (centre - reach) / (1 + weight),
            1 if share == 1 else (centre + reach) / (1 + weight))


def percent(share: float) -> str:
    """With enough decimals that one case in a million does not read as none."""
    rest = min(share, 1 - share)
    decimals = max(1, -int(np.floor(np.log10(rest))) - 1) if rest > 0 else 0
    return f"{100 * share:.{decimals}f}"


def interval_text(share: float, trials: int) -> Amount:
    return Amount("{} to {} %".format(*map(percent, wilson_interval(share, trials))))


def group_means(group_of_case: Array, groups: int, values: Array) -> tuple[Array, Array]:
    """Each group's mean, or NaN, and how many cases of it have a value."""
    known = np.isfinite(values)
    counts = np.bincount(group_of_case[known], minlength=groups)
    sums = np.bincount(group_of_case[known], values[known], groups)
    return sums / np.where(counts > 0, counts, np.nan), counts


def even_groups(values: Array, most: int) -> Array:
    """A group for each value if there are few; else equally full bins, which suit skewed draws."""
    ordered = np.sort(values)
    edges = ordered[1:][ordered[1:] > ordered[:-1]]
    if len(edges) >= most:
        edges = ordered[np.arange(1, most) * len(ordered) // most]
    return np.asarray(np.searchsorted(edges, values, side="right"))


@dataclass(frozen=True)
class Effect:
    share: float = 0  # of the variance; 0 if chance would explain it
    trend: int = 0  # 1 if the mean rises from group to group, -1 if it falls, 0 if it does both
    highest: int = 0  # the group with the highest mean


def first_order(group_of_case: Array, values: Array, trial_of_case: Array | None) -> Effect:
    """Var(E[value | group]) / Var(value), over the cases that have a value.

    Cases of one trial share a draw, and so a group. The share that chance gives the groups is
    taken off, as in Kelley's epsilon squared. A grid has no trials, and leaves nothing to chance.
    """
    known = values[np.isfinite(values)]
    if len(known) < 2 or known.min() == known.max():
        return Effect()
    scale = np.abs(known).max()  # so that squares cannot overflow
    scores = (values / scale - (known / scale).mean()) / (known / scale).std()
    means, counts = group_means(group_of_case, 0, scores)
    groups = np.flatnonzero(counts)
    means, counts = means[groups], counts[groups]
    between, freedom, chance = float(counts @ means ** 2), len(groups) - 1, 0.0
    if freedom == 0:
        return Effect()
    if trial_of_case is not None:
        trial_means, trial_counts = group_means(trial_of_case, 0, scores)
        spare = np.count_nonzero(trial_counts) - len(groups)
        if spare <= 0:
            return Effect()
        chance = freedom * max(np.nansum(trial_counts * trial_means ** 2) - between, 0) / spare
    # Wilson and Hilferty's quantile of chi-squared, as a multiple of its mean.
    spread = 2 / (9 * freedom)
    if between <= max(chance * (1 - spread + CHANCE_Z * spread ** 0.5) ** 3, 1e-12 * len(known)):
        return Effect()
    fit, trend = max((rising_fit(sign * means, counts), sign) for sign in (1, -1))
    return Effect((between - chance) / len(known),
                  trend if fit >= MONOTONIC_SHARE * (between - chance) else 0,
                  int(groups[means.argmax()]))


def rising_fit(means: Array, counts: Array) -> float:
    """The sum of squares of the nearest curve that never falls, by pooling adjacent violators."""
    pools: list[tuple[float, int]] = []
    for mean, count in zip(means.tolist(), counts.tolist()):
        while pools and pools[-1][0] > mean:
            earlier, weight = pools.pop()
            mean, count = (mean * count + earlier * weight) / (count + weight), count + weight
        pools.append((mean, count))
    return sum(count * mean ** 2 for mean, count in pools)
