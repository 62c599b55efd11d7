"""The pages for a fitted cell and a fitted vehicle."""

from ...fit import Fit
from ..section import Section
from . import overlay, tables, trips, verdict

SECTIONS: list[Section[Fit]] = [
    Section("Verdict", verdict.of_cell),
    Section("Errors", tables.errors),
    Section("Model and measurement", overlay.discharges),
    Section("Parameters", tables.estimates),
    Section("Curves", overlay.curves),
    Section("Fragment", tables.fragment),
]

VEHICLE_SECTIONS: list[Section[Fit]] = [
    Section("Verdict", verdict.of_vehicle),
    Section("Errors", trips.errors),
    Section("Parameters", tables.estimates),
    Section("Model and measurement", trips.overlays),
    Section("Fragment", tables.fragment),
]
