"""What the package raises, and warns of."""

import difflib
import sys
import warnings
from collections.abc import Collection


class InputError(ValueError):
    """A file, a name or a value that cannot be used. The text names the cause."""


class SimulationWarning(UserWarning):
    """Something odd in a scenario or its run, which did not stop it."""


def warn(text: str) -> None:
    """Issues a SimulationWarning at the line that called into the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, SimulationWarning, stacklevel=level)


def no_such(what: str, name: object, names: Collection[str]) -> str:
    """Says that `name` is not among `names`, and suggests the nearest."""
    nearest = difflib.get_close_matches(str(name), names, n=1)
    hint = f"did you mean {nearest[0]!r}?" if nearest else f"it has {list(names)}"
    return f"no {what} {name!r}; {hint}"
