"""The page for one run."""

from ...run import Run
from .. import provenance
from ..section import Section
from . import energy, legs, path, remarks, shift, summary, tables, timeline, verdict

SECTIONS: list[Section[Run]] = [
    Section("Verdict", verdict.parts),
    Section("Shift", shift.parts),
    Section("Checks", verdict.checks),
    Section("Signals", timeline.parts),
    Section("Energy balance", energy.parts),
    Section("Path", path.parts),
    Section("Stops", tables.stops),
    Section("Route", legs.parts),
    Section("Refused commands", tables.refusals),
    Section("Parameter changes", tables.parameters),
    Section("Warnings", remarks.parts),
    Section("Summary", summary.parts),
    Section("Scenario", provenance.parts),
]
