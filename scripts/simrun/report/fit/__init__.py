"""The pages for a fitted cell and a fitted vehicle."""

from ...fit import Fit
from ..section import Section
from . import overlay, tables, trips

SECTIONS: list[Section[Fit]] = [
    Section("Errors", tables.errors),
    Section("Model and measurement", overlay.discharges),
    Section("Parameters", tables.estimates),
    Section("Curves", overlay.curves),
    Section("Fragment", tables.fragment),
]

VEHICLE_SECTIONS: list[Section[Fit]] = [
    Section("Errors", trips.errors),
    Section("Parameters", tables.estimates),
    Section("Model and measurement", trips.overlays),
    Section("Fragment", tables.fragment),
]
