"""The log of one run."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py

from .display import html_table
from .log import ALL_ROWS, Array, Log, as_text, data_frame, flat_columns


@dataclass(frozen=True)
class Check:
    text: str
    passed: bool
    value: float


class Run(Log):
    """Signals, messages, the summary and the checks of a run."""

    def __init__(self, path: Path, file: h5py.File) -> None:
        super().__init__(path, file)
        self.rows = len(file["signals/time_s"])
        self.signal_names = self._names("signals")
        self.message_names = self._names("messages")
        self.failure = as_text(file.attrs.get("failure", ""))
        summary = file["summary"].attrs if "summary" in file else {}
        self.summary = {str(key): float(value) for key, value in summary.items()}
        checks = self._read("checks")[["text", "passed", "value"]] if "checks" in file else None
        self.checks = [] if checks is None else [
            Check(as_text(text), passed, value) for text, passed, value in checks.tolist()]
        for name in self.signal_names:
            if file["signals"][name].shape != (self.rows,):
                raise ValueError(f"{name} is not as long as time_s")

    @property
    def passed(self) -> bool:
        return self.status == "complete" and all(check.passed for check in self.checks)

    def signal(self, name: str, rows: slice = ALL_ROWS) -> Array:
        self._require(name, self.signal_names, "signal")
        return self._read(f"signals/{name}", rows)

    def unit(self, signal: str) -> str:
        self._require(signal, self.signal_names, "signal")
        return self._unit(f"signals/{signal}")

    def message_count(self, name: str) -> int:
        """0 if none was sent, or none was logged."""
        return len(self.file["messages"][name]) if name in self.message_names else 0

    def messages(self, name: str, rows: slice = ALL_ROWS) -> Array:
        """A structured array, as it was logged: text is bytes, and enums are numbers."""
        self._require(name, self.message_names, "message")
        return self._read(f"messages/{name}", rows)

    def message_columns(self, name: str, rows: slice = ALL_ROWS) -> dict[str, Array]:
        """`time_s` and a plain column for each field. Text and enums are str."""
        table = self.messages(name, rows)
        return {"time_s": table["tick"] * self.dt_us / 1e6, **dict(flat_columns(table))}

    def signal_frame(self, *names: str) -> Any:
        """A pandas frame of these signals, or of all, indexed by `time_s`."""
        wanted = dict.fromkeys(["time_s", *(names or self.signal_names)])
        return data_frame({name: self.signal(name) for name in wanted}).set_index("time_s")

    def message_frame(self, name: str) -> Any:
        """A pandas frame of `message_columns`."""
        return data_frame(self.message_columns(name))

    def plot(self, *signals: str) -> Any:
        """A matplotlib figure of these signals, or of the usual ones, against time."""
        from .plotting import plot_run
        return plot_run(self, signals)

    def _repr_html_(self) -> str:
        verdict = "passed" if self.passed else self.failure or "not passed"
        checks = [(check.text, f"{check.value:.6g}: {'passed' if check.passed else 'failed'}")
                  for check in self.checks]
        return html_table(f"{self.name}: {self.status}, {verdict}", ("", "Value"),
                          [*self.summary.items(), *checks, ("digest", self.digest)])
