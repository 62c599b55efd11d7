"""A pytest plugin: put `pytest_plugins = ["simrun.bus.fixtures"]` in your conftest.py."""

from collections.abc import Iterator
from pathlib import Path

import pytest

from . import Client, launch


@pytest.fixture
def simrun_arguments() -> list[str]:
    """Override or parametrize it to give a scenario file, or `--set`."""
    return []


@pytest.fixture
def vehicle_bus(simrun_arguments: list[str], tmp_path: Path) -> Iterator[Client]:
    """A client of a new `simrun serve --lockstep`, recorded as session.toml in `tmp_path`."""
    recording = tmp_path / "session.toml"
    print(f"To repeat this session: simrun {recording}")  # pytest shows it if the test fails
    with launch("--lockstep", "--record", recording, *simrun_arguments) as client:
        yield client
