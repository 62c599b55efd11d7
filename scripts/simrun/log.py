"""What the files of runs and sweeps have in common."""

import tomllib
from collections.abc import Iterator, Mapping
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

import h5py
import numpy as np
from numpy.typing import NDArray

from .errors import InputError, no_such

Array = NDArray[Any]
AnyLog = TypeVar("AnyLog", bound="Log")

# h5py raises each of these for one kind of broken file or another.
DAMAGE = (OSError, KeyError, RuntimeError, TypeError, ValueError)
ALL_ROWS = slice(None)


class Log:
    """An open file. Columns are read when they are asked for, and are not kept."""

    def __init__(self, path: Path, file: h5py.File) -> None:
        self.path = path
        self.file = file
        self.name = as_text(file.attrs["name"])
        self.status = as_text(file.attrs["status"])
        self.digest = as_text(file.attrs["digest"])
        self.simrun_version = as_text(file.attrs["simrun_version"])
        self.ticks = int(file.attrs["ticks"])
        self.dt_us = int(file.attrs["dt_us"])
        self.scenario_text = as_text(file["scenario"][()])

    def __enter__(self: AnyLog) -> AnyLog:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<simrun.{type(self).__name__} {self.name!r}, {self.status}>"

    def close(self) -> None:
        self.file.close()

    @cached_property
    def scenario(self) -> dict[str, Any]:
        """The resolved scenario, as TOML tables."""
        try:
            return tomllib.loads(self.scenario_text)
        except tomllib.TOMLDecodeError as error:
            raise InputError(f"{self.path}: its scenario is damaged: {error}") from error

    def inputs(self) -> dict[str, bytes]:
        """The files that the scenario read, by name."""
        return {name: self._read(f"inputs/{name}").tobytes() for name in self._names("inputs")}

    def _names(self, group: str) -> list[str]:
        return list(self.file.get(group, ()))

    def _require(self, name: str, names: list[str], what: str) -> None:
        if name not in names:
            raise InputError(f"{self.path}: {no_such(what, name, names)}")

    def _read(self, dataset: str, rows: slice = ALL_ROWS) -> Array:
        if not self.file:
            raise ValueError(f"{self.path} has been closed")
        if not isinstance(rows, slice):
            raise TypeError(f"rows must be a slice, not {type(rows).__name__}")
        rows.indices(0)  # a bad slice is the caller's mistake, and must not pass for damage
        try:
            return sliced(self.file[dataset], rows)
        except DAMAGE as error:
            raise InputError(f"{self.path}: /{dataset} is damaged: {error}") from error

    def _unit(self, dataset: str) -> str:
        return as_text(self.file[dataset].attrs.get("units", ""))


def sliced(dataset: h5py.Dataset, rows: slice) -> Array:
    """As NumPy would slice it, although HDF5 reads only forwards."""
    wanted = range(len(dataset))[rows]
    forwards = wanted if wanted.step > 0 else wanted[::-1]
    part = slice(forwards.start, forwards.stop, forwards.step) if wanted else slice(0, 0)
    return np.asarray(dataset[part])[::1 if wanted.step > 0 else -1]


def as_text(value: object) -> str:
    """Fixed-size text may have been cut in the middle of a letter."""
    return value.decode("utf-8", "replace") if isinstance(value, bytes) else str(value)


def decoded(column: Array) -> Array:
    """Bytes as str objects, each distinct one made once; other columns as they are."""
    if column.dtype.kind != "S":
        return column
    distinct, places = np.unique(column, return_inverse=True)
    return np.array([as_text(value) for value in distinct], dtype=object)[places]


def flat_columns(table: Array, name: str = "") -> Iterator[tuple[str, Array]]:
    """A column for each innermost field, such as `steps[0].speed_rpm`, with enums by name."""
    if table.ndim > 1:
        for index in range(table.shape[1]):
            yield from flat_columns(table[:, index], f"{name}[{index}]")
    elif table.dtype.names:
        for field in table.dtype.names:
            yield from flat_columns(table[field], f"{name}.{field}" if name else field)
    elif members := h5py.check_enum_dtype(table.dtype):
        names = table.astype(object)
        for member, number in members.items():
            names[table == number] = member
        yield name, names
    else:
        yield name, decoded(table)


def data_frame(columns: Mapping[str, Array]) -> Any:
    try:
        pandas = import_module("pandas")
    except ImportError as error:
        raise ImportError("frames need pandas; the methods that give arrays do not") from error
    return pandas.DataFrame(columns)
