"""The page for several runs. The first, A, is the one that the others are measured against."""

from ...run import Run
from ..section import Section
from . import differences, overlay, overview, settings

SECTIONS: list[Section[list[Run]]] = [
    Section("Verdict", overview.verdict),
    Section("Settings that differ", settings.parts),
    Section("Results", overview.results),
    Section("Runs and checks", overview.verdicts),
    Section("Signals", overlay.signals),
    Section("Differences", differences.parts),
    Section("Paths", overlay.paths),
    Section("Warnings", overview.warnings),
    Section("Scenarios", overview.scenarios),
]
