"""Many vehicles that step together under one NumPy controller."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .display import html_cases
from .errors import InputError, no_such, warn
from .log import data_frame
from .native import Source, flattened, native, read_draft, whole_number
from .simulation import ALL_TICKS

Numbers = NDArray[np.float64]
# Indices, a slice, or a mask with an entry for each case. None chooses all.
Cases = ArrayLike | slice | None


class Batch:
    """Cases of one scenario, each with the bits that it has as a Simulation of its own.

    `cases` gives each key a list with a value for every case, or is a number of equal cases.
    Without it, they are those of the scenario's [sweep]. A case that is over stays as it ended, and
    ignores messages. Bad input raises InputError, and leaves the batch as it was.
    """

    def __init__(self, scenario: Source, *, cases: Mapping[str, Any] | int | None = None,
                 set: Mapping[str, Any] | None = None) -> None:
        if cases is None:
            self._native = native.Batch(read_draft(scenario, set, sweep={}), None, 0)
        else:
            self._native = native.Batch(read_draft(scenario, set), *_columns_of(cases))
        self._all = np.arange(self._native.size(), dtype=np.intp)
        self._signals = self._native.signals()
        self._breakdowns = 0

    def __len__(self) -> int:
        return len(self._all)

    def drive(self, speed_mps: ArrayLike, yaw_rate_rad_s: ArrayLike = 0.0, *,
              cases: Cases = None) -> None:
        """Sends a Drive. Each argument has a value for each chosen case, or one number for all."""
        chosen = self._chosen(cases)
        commands = np.empty((len(chosen), 2))
        commands[:, 0] = _numbers(speed_mps, "speed_mps", len(chosen))
        commands[:, 1] = _numbers(yaw_rate_rad_s, "yaw_rate_rad_s", len(chosen))
        self._native.drive(chosen, commands)

    def send(self, message: str, /, *, cases: Cases = None, **fields: Any) -> None:
        """Delivers an inbound message now, as an [[event]] at each case's tick would be.

        A field that is a one-dimensional NumPy array has a value for each chosen case.
        """
        if not isinstance(message, str):
            raise InputError(f'a message is named by text such as "Drive", not by {message!r}')
        chosen = self._chosen(cases)
        own = {name: _one_each(value, name, len(chosen)).tolist() for name, value in fields.items()
               if isinstance(value, np.ndarray) and value.ndim == 1}
        each = [fields | dict(zip(own, values)) for values in zip(*own.values())]
        self._native.send(chosen, message, each if own else [fields])

    def step(self, ticks: int = 1) -> None:
        """Takes that many steps of 10 ms in each case, or those that it has left."""
        before = self._breakdowns
        self._breakdowns = self._native.step(whole_number(ticks, "ticks", 0))
        if self._breakdowns > before:
            warn(f"{self._breakdowns - before} of the cases broke down; failures() says why")

    def run(self) -> None:
        """Takes all the steps that are left."""
        if not self.is_over:
            self.step(ALL_TICKS)

    def reset(self, cases: Cases = None) -> None:
        """Starts the chosen cases again from tick 0, each with its own first values."""
        self._native.reset(self._chosen(cases))

    def copy_cases(self, sources: ArrayLike, cases: Cases = None) -> None:
        """Makes each chosen case a branch of its source, parameters included.

        `sources` has an index for each chosen case, or is one index for all.
        """
        chosen, origins = self._chosen(cases), self._chosen(sources)
        if np.ndim(sources) == 0:
            origins = origins.repeat(len(chosen))
        self._native.copy(_one_each(origins, "sources", len(chosen)), chosen)

    def __getitem__(self, signal: str) -> Numbers:
        """A new array with the present value of a signal in each case."""
        if signal not in self:
            raise InputError(f"the batch has {no_such('signal', signal, self._signals)}")
        values = np.empty(len(self))
        self._native.read(self._signals[signal], values)
        return values

    def __contains__(self, signal: object) -> bool:
        return isinstance(signal, str) and signal in self._signals

    @property
    def signal_names(self) -> list[str]:
        return list(self._signals)

    @property
    def ticks(self) -> NDArray[np.int64]:
        """The steps that each case has taken."""
        return self._clocks()[:, 0]

    @property
    def tick(self) -> int:
        """The steps that the furthest case has taken."""
        return int(self.ticks.max())

    @property
    def finished(self) -> NDArray[np.bool_]:
        """Which cases have reached their duration, met a stop condition, or broken down."""
        return self._clocks()[:, 1].astype(bool)

    @property
    def is_over(self) -> bool:
        """Whether all cases have finished."""
        return self._native.running() == 0

    def summary(self, name: str) -> Numbers:
        """A key of each case's summary so far. NaN stands for something that has not happened."""
        keys = self._native.summary()
        if not isinstance(name, str) or name not in keys:
            raise InputError(f"the batch has {no_such('summary key', name, keys)}")
        return self._outcomes()[0][:, keys[name]].copy()

    def passed(self) -> NDArray[np.bool_]:
        """Which cases have finished and passed their checks."""
        return self._outcomes()[0][:, -1].astype(bool)

    def failures(self) -> dict[int, str]:
        """The reason for each case that has broken down."""
        return self._outcomes()[1]

    def table(self) -> dict[str, NDArray[Any]]:
        """The whole summary, and `passed`."""
        rows = self._outcomes()[0]
        columns = {name: rows[:, key] for name, key in self._native.summary().items()}
        return {**columns, "passed": rows[:, -1].astype(bool)}

    def frame(self) -> Any:
        """A pandas frame of `table`, indexed by case."""
        return data_frame(self.table()).rename_axis("case")

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("a Batch cannot be pickled or copied as a whole; see copy_cases")

    def __repr__(self) -> str:
        return f"<simrun.Batch of {len(self):,} cases, {self._native.running():,} running>"

    def _repr_html_(self) -> str:
        return html_cases(f"{len(self):,} cases, {self._native.running():,} running",
                          {name: self[name] for name in self._signals})

    def _chosen(self, cases: Cases) -> NDArray[np.intp]:
        if cases is None:
            return self._all
        try:
            chosen = self._all[cases if isinstance(cases, slice) else _as_index(cases)]
        except (IndexError, TypeError, ValueError) as error:
            raise InputError(f"cannot choose among the {len(self)} cases: {error}") from None
        return np.ascontiguousarray(chosen)

    def _clocks(self) -> NDArray[np.int64]:
        rows = np.empty((len(self), 2), np.int64)
        self._native.read_clocks(rows)
        return rows

    def _outcomes(self) -> tuple[Numbers, dict[int, str]]:
        rows = np.empty((len(self), native.summary_size + 1))
        return rows, self._native.read_outcomes(rows)


def _columns_of(cases: Mapping[str, Any] | int) -> tuple[dict[str, Any], int]:
    """A list for each key, and their one length."""
    if not hasattr(cases, "items"):
        return {}, whole_number(cases, "cases", 1, native.max_batch_cases)
    columns = flattened(cases, "cases")  # type: ignore[arg-type]
    for key, values in columns.items():
        if not isinstance(values, list | tuple | range) and getattr(values, "ndim", 0) == 0:
            raise InputError(f"cases: {key} needs a list with a value for each case; "
                             "what all cases share goes in `set`")
    lengths = {key: len(values) for key, values in columns.items()}
    if len(set(lengths.values())) != 1:
        raise InputError(f"cases: expected lists of one length, found the lengths {lengths}")
    return columns, whole_number(max(lengths.values()), "the number of cases", 1,
                                 native.max_batch_cases)


def _as_index(cases: ArrayLike) -> NDArray[Any]:
    index = np.atleast_1d(cases)
    if index.ndim > 1:
        raise ValueError(f"expected indices or a mask, found the shape {index.shape}")
    return index if index.size else index.astype(np.intp)


def _one_each(values: NDArray[Any], name: str, count: int) -> NDArray[Any]:
    if values.shape != (count,):
        raise InputError(f"{name}: expected one value, or {count}, one for each chosen case; "
                         f"found the shape {values.shape}")
    return values


def _numbers(values: ArrayLike, name: str, count: int) -> NDArray[Any]:
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
    if array.dtype.kind not in "fiu":
        raise InputError(f"{name}: expected numbers, found {array.dtype.name}")
    if isinstance(values, np.ma.MaskedArray):
        # `asarray` has dropped the mask, and what lay under it is no command.
        array = np.where(values.mask, np.nan, array)
    return _one_each(array, name, count) if array.ndim else array
