"""Runs go by letters, since their names and files' names may all be the same."""

from string import ascii_uppercase as LETTERS

from ...run import Run
from ..wording import shortened


def lettered(runs: list[Run]) -> list[tuple[str, Run]]:
    return list(zip(LETTERS, runs))


def run_names(runs: list[Run]) -> list[str]:
    return [f"{letter}: {shortened(run.path.stem, 28)}" for letter, run in lettered(runs)]
