"""Where a result came from: the last section of a page."""

from ..log import Log
from .markup import folded, note, table, tag
from .section import Parts

MAX_LETTERS = 100_000


def parts(log: Log) -> Parts:
    yield table(["File", "Digest", "Version", "Ticks"],
                [[log.path.name, tag("code", log.digest), log.simrun_version, log.ticks]])
    yield folded("The scenario as it ran, with defaults written out",
                 tag("pre", log.scenario_text[:MAX_LETTERS]))
    if len(log.scenario_text) > MAX_LETTERS:
        yield note(f"Only the first {MAX_LETTERS:,} characters; the log's /scenario has them all.")
