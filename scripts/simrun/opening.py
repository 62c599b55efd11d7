"""Opens a log, and says why if the file is not one."""

import os
from pathlib import Path

import h5py

from .errors import InputError
from .fit import Fit
from .log import DAMAGE
from .run import Run
from .sweep import Sweep

FORMAT_VERSION = 1


def open_log(path: str | os.PathLike[str]) -> Run | Sweep | Fit:
    """A run, a sweep or a fit, whichever the file holds. Close it, or use it in a `with`."""
    path = Path(path)
    file = _open_hdf5(path)
    try:
        return _reader_for(path, file)(path, file)
    except BaseException as error:
        file.close()
        if isinstance(error, DAMAGE) and not isinstance(error, InputError):
            raise InputError(f"{path}: the log is damaged: {error}") from error
        raise


def open_run(path: str | os.PathLike[str]) -> Run:
    log = open_log(path)
    if isinstance(log, Run):
        return log
    log.close()
    raise InputError(f"{path}: holds a {type(log).__name__.lower()}, not a run")


def open_sweep(path: str | os.PathLike[str]) -> Sweep:
    log = open_log(path)
    if isinstance(log, Sweep):
        return log
    log.close()
    raise InputError(f"{path}: holds a {type(log).__name__.lower()}, not a sweep")


def _open_hdf5(path: Path) -> h5py.File:
    if path.exists() and not path.is_file():
        raise InputError(f"{path}: not a file")
    try:
        return h5py.File(path, "r", locking=False)
    except OSError as error:
        if error.errno:
            problem = os.strerror(error.errno)
        elif h5py.is_hdf5(path):
            problem = "the log is truncated or damaged"
        else:
            problem = "not a simrun log, as it is not an HDF5 file"
            if path.suffix.lower() == ".toml":
                problem += "; run the scenario first, and name the .h5 file that it writes"
        raise InputError(f"{path}: {problem}") from error


def _reader_for(path: Path, file: h5py.File) -> type[Run] | type[Sweep] | type[Fit]:
    if "simrun_version" not in file.attrs or "format_version" not in file.attrs:
        raise InputError(f"{path}: an HDF5 file, but not a simrun log")
    version, kind = int(file.attrs["format_version"]), file.attrs.get("kind")
    if version > FORMAT_VERSION:
        raise InputError(f"{path}: log format {version} is newer than format {FORMAT_VERSION}, "
                         "which this simrun reads; upgrade simrun")
    if kind == "fit":
        return Fit
    if kind not in ("run", "sweep"):
        raise InputError(f"{path}: holds neither a run nor a sweep, but {kind!r}")
    return Run if kind == "run" else Sweep
