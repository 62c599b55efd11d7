"""Runs whole scenarios and sweeps in this process."""

import os
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import h5py

from .errors import warn
from .native import FilePath, Source, encoded, native, read_draft, whole_number
from .progress import OnProgress, reporting
from .run import Check, Run
from .sweep import Sweep

if TYPE_CHECKING:
    from ._native import Draft, Scenario, _FinishedRun

DT_US = 10_000
MAX_JOBS = 4096


def run(scenario: Source, *, set: Mapping[str, Any] | None = None, log: FilePath | None = None,
        progress: bool | OnProgress | None = None) -> Run:
    """Runs a scenario, which is a file or a dict of its tables, as `simrun run` does.

    `set` changes keys, as in {"drivetrain.payload_kg": 20}. `log` names a file for the log.
    `progress` is True, False or a function of (done, total); by default, long work shows a line in
    a terminal or a notebook.
    """
    draft = read_draft(scenario, set)
    compiled = native.Scenario(draft)
    compiled.warn()
    with reporting(progress, "virtual seconds") as on_progress:
        finished = native.run(compiled, b"" if log is None else encoded(log), on_progress)
    for line in finished["warnings"]:
        warn(line)
    if finished["failure"]:
        warn(f"the run broke down: {finished['failure']}")
    return RunResult(draft, finished, compiled)


def sweep(scenario: Source, *, vary: Mapping[str, Any] | None = None,
          set: Mapping[str, Any] | None = None, log: FilePath | None = None,
          jobs: int | None = None, progress: bool | OnProgress | None = None,
          **settings: Any) -> Sweep:
    """Runs every case of a sweep, as `simrun sweep` does.

    `vary` gives each key a list, an array, a range or a distribution, as [sweep.vary] does, and
    takes the place of the scenario's whole [sweep]. Further arguments are that table's other keys,
    such as `samples=300`. With `log`, the results stay in that file, and an interrupted sweep
    resumes. `jobs` is the number of threads. `set` and `progress` are as for `run`.
    """
    table = {f"sweep.{key}": value for key, value in settings.items()}
    draft = read_draft(scenario, set, table if vary is None else {"sweep": {"vary": vary}, **table})
    if jobs is None:
        jobs = min(len(os.sched_getaffinity(0)), native.cpu_quota() or MAX_JOBS)
    threads = whole_number(jobs, "jobs", 1, MAX_JOBS)
    with reporting(progress, "cases") as on_progress:
        if log is not None:
            native.sweep(draft, encoded(log), True, threads, on_progress)
            return SweepResult(Path(log), is_kept=True)
        with scratch_file() as path:
            native.sweep(draft, encoded(path), False, threads, on_progress)
            return SweepResult(path)


@contextmanager
def scratch_file() -> Iterator[Path]:
    """A name that is gone afterwards. A file that was opened by it lives on until it is closed."""
    with tempfile.TemporaryDirectory(prefix="simrun-", ignore_cleanup_errors=True) as folder:
        yield Path(folder, "results.h5")


class RunResult(Run):
    """A run that has kept only its outcome, which is all that most studies read.

    A scenario always gives the same bits, so its rows are recorded in a second run when they are
    first asked for. The scenario holds its files, which may have changed or gone by then.
    """

    def __init__(self, draft: "Draft", finished: "_FinishedRun",
                 compiled: "Scenario | None" = None) -> None:
        self._draft, self._finished = draft, finished
        self._compiled = compiled or native.Scenario(draft)
        self.name = self._compiled.name()
        self.path = Path(os.fsdecode(finished["log"]) or self.name)
        self.status = finished["status"]
        self.failure = finished["failure"]
        self.digest = finished["digest"]
        self.ticks = finished["ticks"]
        self.summary = finished["summary"]
        self.checks = [Check(*check) for check in finished["checks"]]
        self.simrun_version = native.version
        self.dt_us = DT_US
        self.scenario_text = self._compiled.text()

    def __reduce__(self) -> tuple[Any, ...]:
        return RunResult, (self._draft, self._finished)

    def __getattr__(self, name: str) -> Any:
        if name in ("file", "rows", "signal_names", "message_names"):
            return getattr(self._recorded, name)
        raise AttributeError(f"a run has no attribute {name!r}")

    def close(self) -> None:
        """Frees the rows. They are recorded again if they are needed."""
        if recorded := vars(self).pop("_recorded", None):
            recorded.close()

    @cached_property
    def _recorded(self) -> Run:
        with scratch_file() as path, reporting(None, "virtual seconds") as on_progress:
            again = native.run(self._compiled, encoded(path), on_progress)
            if again["digest"] != self.digest:
                raise RuntimeError(f"{self.name}: this build of simrun does not repeat the run")
            return Run(self.path, h5py.File(again["log"], "r", locking=False))


class SweepResult(Sweep):
    """A sweep that can be pickled, so that another process can hand it back."""

    def __init__(self, path: Path, is_kept: bool = False) -> None:
        super().__init__(path, h5py.File(path, "r", locking=False))
        self.path = path if is_kept else Path(self.name)

    def __reduce__(self) -> tuple[Any, ...]:
        return sweep_from_bytes, (self.file.id.get_file_image(),)


def sweep_from_bytes(image: bytes) -> SweepResult:
    with scratch_file() as path:
        path.write_bytes(image)
        return SweepResult(path)


# `simrun.run` and `simrun.sweep` also name the modules that hold these classes.
vars(run).update(Run=Run, Check=Check)
vars(sweep).update(Sweep=Sweep)
