"""One vehicle that a Python program steps and steers."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .display import html_table
from .errors import InputError
from .native import FilePath, Source, encoded, native, read_draft, whole_number
from .run import Check

TICKS_PER_S = 100
ALL_TICKS = 2 ** 63 - 1


@dataclass(frozen=True)
class Message:
    """What a model has sent to the outside. `message["name"]` reads a field."""

    tick: int
    name: str
    fields: dict[str, Any]

    def __getitem__(self, field: str) -> Any:
        return self.fields[field]


class Simulation:
    """A run that waits for `step`. Bad input raises InputError, and leaves it as it was.

    `scenario` is a file or a dict of its tables, and `set` changes keys, as for `simrun.run`.
    """

    def __init__(self, scenario: Source, *, set: Mapping[str, Any] | None = None) -> None:
        self._draft = read_draft(scenario, set)
        compiled = native.Scenario(self._draft)
        self.name = compiled.name()
        self._native = native.Simulation(compiled)
        compiled.warn()
        self._native.warn()

    def send(self, message: str, /, **fields: Any) -> None:
        """Delivers an inbound message now, as an [[event]] at this tick would be."""
        if not isinstance(message, str):
            raise InputError(f'a message is named by text such as "Drive", not by {message!r}')
        self._native.send(message, fields)

    def drive(self, speed_mps: float, yaw_rate_rad_s: float = 0.0) -> None:
        """Sends a Drive, which holds until the next command. A positive rate turns left."""
        self._native.send("Drive", {"speed_mps": speed_mps, "yaw_rate_rad_s": yaw_rate_rad_s})

    def step(self, ticks: int = 1) -> int:
        """Takes that many steps of 10 ms, or those that are left, and returns how many it took."""
        if type(ticks) is not int or not 0 <= ticks <= ALL_TICKS:
            ticks = whole_number(ticks, "ticks", 0)
        return self._native.step(ticks)

    def run(self) -> None:
        """Takes all the steps that are left."""
        if not self.is_over:
            self.step(ALL_TICKS)

    def __getitem__(self, signal: str) -> float:
        """The present value of a signal."""
        try:
            return self._native.signal(signal)
        except TypeError:
            raise InputError(f'a signal is named by text such as "x_m", not {signal!r}') from None

    def __contains__(self, signal: object) -> bool:
        return signal in self.signal_names

    @property
    def signal_names(self) -> list[str]:
        return self._native.signal_names()

    @property
    def tick(self) -> int:
        """The number of steps taken."""
        return self._native.tick()

    @property
    def time_s(self) -> float:
        return self.tick / TICKS_PER_S

    @property
    def is_over(self) -> bool:
        """Whether it has reached its duration, met a stop condition, or broken down."""
        return self._native.is_over()

    @property
    def summary(self) -> dict[str, float]:
        """The summary so far. NaN stands for something that has not happened."""
        return self._native.outcome()["summary"]

    @property
    def checks(self) -> list[Check]:
        """The checks as they stand. One whose time has not come has not passed."""
        return [Check(*check) for check in self._native.outcome()["checks"]]

    @property
    def passed(self) -> bool:
        """False until the run is over."""
        return self._native.outcome()["passed"]

    @property
    def failure(self) -> str:
        """Why the run broke down, or "" if it has not."""
        return self._native.outcome()["failure"]

    def take_messages(self) -> list[Message]:
        """The outbound messages since the last call, in order."""
        return [Message(*message) for message in self._native.take_messages()]

    def write_log(self, path: FilePath) -> str:
        """Writes the log of all so far, which `simrun replay` reproduces. Returns its digest."""
        return self._native.write_log(encoded(path))

    def copy(self) -> "Simulation":
        """A branch, which from now on goes its own way."""
        branch = object.__new__(type(self))
        vars(branch).update(vars(self), _native=self._native.copy())
        return branch

    __copy__ = copy

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_native": self._native.save()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        restored = native.Simulation(native.Scenario(state["_draft"]))
        restored.restore(state["_native"])
        vars(self).update(state, _native=restored)

    def __repr__(self) -> str:
        over = ", over" if self.is_over else ""
        return f"<simrun.Simulation {self.name!r} at {self.time_s} s{over}>"

    def _repr_html_(self) -> str:
        return html_table(f"{self.name} at {self.time_s} s", ("Signal", "Value"),
                          [(name, self[name]) for name in self.signal_names])
