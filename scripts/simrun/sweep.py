"""The results of a sweep."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import h5py

from .display import html_cases
from .errors import InputError
from .log import DAMAGE, Array, Log, as_text, data_frame, decoded


@dataclass(frozen=True)
class Sizing:
    """What `smallest` or `largest` found. A combination is one of the grid's other keys."""

    key: str
    goal: str
    pass_rate_percent: float
    samples: int  # 0 without draws
    answer: float
    notes: list[str]
    values: Array
    passed: Array  # a row for each combination, and a column for each value
    cases: Array
    first_cases: Array  # for each combination, a case that has its values
    answers: Array  # for each combination


class Sweep(Log):
    """Columns with a row for each case."""

    def __init__(self, path: Path, file: h5py.File) -> None:
        super().__init__(path, file)
        self.cases = len(file["passed"])
        self.parameter_names = self._names("parameters")
        self.summary_names = self._names("summary")
        self.check_texts = [as_text(file[f"checks/{index}"].attrs["text"])
                            for index in range(len(self._names("checks")))]
        # What `smallest` or `largest` found: NaN if no value passes, and None if neither is asked.
        self.answer = float(file.attrs["answer"]) if "answer" in file.attrs else None
        self.answer_text = as_text(file["sizing"].attrs["sentence"]) if "sizing" in file else None

    @cached_property
    def sizing(self) -> Sizing | None:
        """The pass rates behind `answer`."""
        if self.answer is None:
            return None
        values, passed, cases, first_cases, answers = (
            self._read(f"sizing/{name}")
            for name in ("values", "passed", "cases", "first_case", "answers"))
        try:
            of, shape = self.file["sizing"].attrs, (len(answers), len(values))
            return Sizing(as_text(of["key"]), as_text(of["goal"]), float(of["pass_rate_percent"]),
                          int(of["samples"]), self.answer, as_text(of["notes"]).splitlines(),
                          values, passed.reshape(shape), cases.reshape(shape), first_cases, answers)
        except DAMAGE as error:
            raise InputError(f"{self.path}: /sizing is damaged: {error}") from error

    def parameter(self, key: str) -> Array:
        """float64, or str objects for a key whose values are names."""
        self._require(key, self.parameter_names, "parameter")
        return decoded(self._column(f"parameters/{key}"))

    def summary(self, name: str) -> Array:
        self._require(name, self.summary_names, "summary key")
        return self._column(f"summary/{name}")

    def summary_unit(self, name: str) -> str:
        self._require(name, self.summary_names, "summary key")
        return self._unit(f"summary/{name}")

    def parameter_unit(self, key: str) -> str:
        self._require(key, self.parameter_names, "parameter")
        return self._unit(f"parameters/{key}")

    def check_values(self, index: int) -> Array:
        return self._column(f"checks/{range(len(self.check_texts))[index]}/value")

    def check_margins(self, index: int) -> Array:
        """How far inside the check's limits each case is; negative or NaN where it fails."""
        return self._column(f"checks/{range(len(self.check_texts))[index]}/margin")

    def passed(self) -> Array:
        return self._column("passed").astype(bool)

    def failures(self) -> dict[int, str]:
        """The reason for each case that was invalid or stopped being finite."""
        table = self._read("failures")
        return dict(zip(table["index"].tolist(), decoded(table["reason"])))

    def table(self) -> dict[str, Array]:
        """Parameters, summary and `passed`. A parameter hides a summary key of its name."""
        columns = {key: self.parameter(key) for key in self.parameter_names}
        columns |= {name: self.summary(name) for name in self.summary_names if name not in columns}
        return columns | {"passed": self.passed()}

    def frame(self) -> Any:
        """A pandas frame of `table`, indexed by case."""
        return data_frame(self.table()).rename_axis("case")

    def plot(self, *summary_keys: str, against: str | None = None) -> Any:
        """A matplotlib figure of these results, or of the usual ones, against each varied key."""
        from .plotting import plot_sweep
        return plot_sweep(self, summary_keys, against)

    def _repr_html_(self) -> str:
        caption = f"{self.name}: {self.passed().sum():,} of {self.cases:,} cases passed"
        return html_cases(caption, self.table())

    def _column(self, dataset: str) -> Array:
        column = self._read(dataset)
        if column.shape != (self.cases,):
            raise InputError(f"{self.path}: /{dataset} is damaged: it has not one row a case")
        return column
