"""Reads simrun's logs.

    with simrun.open_run("results/ramp.h5") as run:
        voltage_v = run.signal("voltage_v")

Names are imported on first use, so importing the package needs only the standard library.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .errors import InputError
    from .opening import open_log, open_run, open_sweep
    from .run import Run
    from .sweep import Sweep

__all__ = ["InputError", "Run", "Sweep", "open_log", "open_run", "open_sweep"]

_MODULE_OF = {
    "InputError": "errors",
    "Run": "run",
    "Sweep": "sweep",
    "open_log": "opening",
    "open_run": "opening",
    "open_sweep": "opening",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_MODULE_OF[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
