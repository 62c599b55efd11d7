"""Finds the compiled part of the package, and hands it scenarios."""

import os
import sys
from collections.abc import Mapping
from importlib import import_module
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .errors import InputError

__all__ = ["FilePath", "Source", "encoded", "flattened", "native", "read_draft", "whole_number"]

FilePath = str | os.PathLike[str]
Source = FilePath | Mapping[str, Any]


def _load() -> Any:
    # An installation has it in the package. A build folder links to the package, and a checkout
    # has its build folder beside scripts/.
    package = Path(__file__).absolute().parent
    builds = (package.parent.parent / "native",
              package.resolve().parent.parent / "build/share/simrun/native")
    sys.modules[__package__].__path__.extend(str(path) for path in builds if path.is_dir())
    try:
        return import_module("._native", __package__)
    except ImportError as error:
        return _Missing(error)


class _Missing:
    """Stands in for the module, so that only running a scenario fails without it."""

    def __init__(self, error: ImportError) -> None:
        self.error = error

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        raise ImportError(
            f"this copy of simrun reads logs, but cannot run scenarios: {self.error}. To build its "
            "native module, run `scripts/install-packages build python` in a checkout, and then "
            "`scripts/build` or `pip install ./scripts`") from self.error


if TYPE_CHECKING:
    from . import _native as native
else:
    native = _load()


def encoded(path: FilePath) -> bytes:
    name = os.fsencode(path)
    if not name or b"\0" in name:
        raise InputError(f"{os.fspath(path)!r} is not the name of a file")
    return name


def flattened(settings: Mapping[str, Any] | None, argument: str) -> dict[str, Any]:
    """Turns {"battery": {"model": ...}} into {"battery.model": ...}, which keeps its other keys."""
    if settings is None:
        return {}
    if not hasattr(settings, "items") or not all(isinstance(key, str) for key in settings):
        raise InputError(f'{argument}: expected a dict such as {{"drivetrain.payload_kg": ...}}')
    flat: dict[str, Any] = {}
    for key, value in settings.items():
        if isinstance(value, Mapping) and value and key.isidentifier():
            flat |= {f"{key}.{name}": item for name, item in value.items()}
        else:
            flat[key] = value
    return flat


def read_draft(scenario: Source, settings: Mapping[str, Any] | None,
               sweep: Mapping[str, Any] | None = None) -> "native.Draft":
    """Reads a scenario and its files. [sweep] is dropped if `sweep`, its settings, is None."""
    pairs = [*(sweep or {}).items(), *flattened(settings, "set").items()]
    lines = [native.setting(key, value) for key, value in pairs]
    if isinstance(scenario, Mapping):
        return native.read_dict(dict(scenario), lines, sweep is not None)
    if not isinstance(scenario, str | os.PathLike):
        raise InputError(f"a scenario is a file's name or a dict, not {type(scenario).__name__}")
    return native.read_file(encoded(scenario), lines, sweep is not None)


def whole_number(value: Any, name: str, least: int, most: int = 2 ** 63 - 1) -> int:
    if not isinstance(value, Integral) or isinstance(value, bool):
        raise InputError(f"{name} must be a whole number, not {value!r}")
    number = int(value)
    if not least <= number <= most:
        limit = f"at least {least}" if number < least else f"at most {most}"
        raise InputError(f"{name} must be {limit}, not {number}")
    return number
