"""The page for a sweep."""

from .. import provenance
from ..section import Section
from . import cases, distributions, heat_maps, overview, responses, sensitivity, sizing
from .study import Study

SECTIONS: list[Section[Study]] = [
    Section("Verdict", overview.verdict),
    Section("Pass rates", sizing.tables),
    Section("Checks", overview.checks),
    Section("What matters most", sensitivity.parts),
    Section("Summary", overview.summary),
    Section("Responses", responses.parts),
    Section("Heat maps", heat_maps.parts),
    Section("Distributions", distributions.parts),
    Section("Failing cases", cases.failing),
    Section("Worst cases", cases.worst),
    Section("Scenario", lambda study: provenance.parts(study.sweep)),
]
