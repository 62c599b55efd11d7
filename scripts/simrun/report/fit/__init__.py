"""The page for a fitted cell."""

from ...fit import Fit
from ..section import Section
from . import overlay, tables

SECTIONS: list[Section[Fit]] = [
    Section("Errors", tables.errors),
    Section("Model and measurement", overlay.discharges),
    Section("Parameters", tables.estimates),
    Section("Curves", overlay.curves),
    Section("Fragment", tables.fragment),
]
