"""What a plot against time shows, apart from how it is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...log import Array
from ..drawing import BLUE


@dataclass(frozen=True)
class Line:
    name: str
    trace: Array  # a row of times in seconds, and a row of values
    colour: str = BLUE
    dashes: int = 0  # an index into drawing.DASHES
    is_backdrop: bool = False  # wide and pale, so that another line can lie on it

    @property
    def is_constant(self) -> bool:
        """Whether it moves by no more than rounding."""
        values = self.trace[1]
        return not len(values) or bool(np.ptp(values) <= 1e-9 * np.abs(values).max())


@dataclass(frozen=True)
class Level:
    """A horizontal line, such as a check's limit. It is a point if it holds for one moment."""

    name: str
    value: float
    from_s: float
    until_s: float
    colour: str


@dataclass(frozen=True)
class Lane:
    name: str
    spans_s: Array  # rows of start and end, in order
    colour: str


@dataclass(frozen=True)
class Panel:
    title: str
    unit: str
    lines: list[Line]
    levels: list[Level] = field(default_factory=list)
    shading: Lane | None = None
    height: float = 1
    extent: tuple[float, float] | None = None  # what the value axis spans before any zoom


@dataclass(frozen=True)
class Strip:
    """Lanes of states, or of events, whose spans have no length."""

    rows: Sequence[Lane | str]  # Text is a heading for the lanes below it.
    has_events: bool = False

    @property
    def lanes(self) -> list[Lane]:
        return [row for row in self.rows if isinstance(row, Lane)]


@dataclass(frozen=True)
class TimePlot:
    rows: Sequence[Strip | Panel]
    end_s: float
    logged_rows: int  # of the longest line, before any thinning
    clock: str = "run"  # The plots of a page that name the same clock zoom together.
    time_title: str = "Time"

    @property
    def lines(self) -> list[Line]:
        return [line for row in self.rows if isinstance(row, Panel) for line in row.lines]

    @property
    def strips(self) -> list[Strip]:
        return [row for row in self.rows if isinstance(row, Strip)]
