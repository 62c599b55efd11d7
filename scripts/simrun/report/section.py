"""What a section is: a title, and a function that yields its parts."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from matplotlib.figure import Figure

from .markup import Html
from .plots.plot import TimePlot

Subject = TypeVar("Subject")


@dataclass(frozen=True)
class Chart:
    name: str  # of its file; unique in a page
    figure: Figure
    caption: str
    plot: TimePlot | None = None  # what the figure shows, if a script can make it zoom


Parts = Iterable[Html | Chart]


@dataclass(frozen=True)
class Section(Generic[Subject]):
    """It is left out of the page if it yields nothing."""

    title: str
    parts: Callable[[Subject], Parts]
