"""Runs simrun's scenarios, steps its vehicles, and reads its logs.

    run = simrun.run("scenarios/ramp.toml", set={"battery.resistance_ohm": 0.2})
    voltage_v = run.signal("voltage_v")

Names are imported on first use, so importing the package needs only the standard library.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .batch import Batch
    from .errors import InputError, SimulationWarning
    from .opening import open_log, open_run, open_sweep
    from .run import Check, Run
    from .running import run, sweep
    from .simulation import Message, Simulation
    from .sweep import Sweep

__all__ = ["Batch", "Check", "InputError", "Message", "Run", "Simulation", "SimulationWarning",
           "Sweep", "open_log", "open_run", "open_sweep", "run", "sweep"]

_MODULE_OF = {
    "Batch": "batch",
    "Check": "run",
    "InputError": "errors",
    "Message": "simulation",
    "Run": "run",
    "Simulation": "simulation",
    "SimulationWarning": "errors",
    "Sweep": "sweep",
    "open_log": "opening",
    "open_run": "opening",
    "open_sweep": "opening",
    "run": "running",
    "sweep": "running",
}


class _Package(ModuleType):
    def __setattr__(self, name: str, value: object) -> None:
        # Importing the modules `run` and `sweep` would otherwise hide the functions of those names.
        if name not in _MODULE_OF or not isinstance(value, ModuleType):
            super().__setattr__(name, value)


sys.modules[__name__].__class__ = _Package


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(import_module(f".{_MODULE_OF[name]}", __name__), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
