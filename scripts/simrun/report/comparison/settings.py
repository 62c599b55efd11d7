"""The keys in which the runs' scenarios differ."""

import json
from collections.abc import Iterator

from ...run import Run
from ..markup import note, table
from ..section import Parts
from .names import run_names

MAX_KEYS = 60


def flattened(value: object, key: str = "") -> Iterator[tuple[str, object]]:
    """Keys as --set writes them."""
    if isinstance(value, dict):
        for name, item in value.items():
            yield from flattened(item, f"{key}.{name}" if key else name)
    elif isinstance(value, list) and value:
        for index, item in enumerate(value):
            yield from flattened(item, f"{key}[{index}]")
    else:
        yield key, value


def parts(runs: list[Run]) -> Parts:
    settings = [dict(flattened(run.scenario)) for run in runs]
    keys = [key for key in dict.fromkeys(key for each in settings for key in each)
            if any(each.get(key) != settings[0].get(key) for each in settings)]
    if not keys:
        yield note("None. Files that the scenarios read are not compared.")
        return
    yield table(["Key", *run_names(runs)], (
        [key, *(json.dumps(each[key], ensure_ascii=False, default=str) if key in each else "–"
                for each in settings)] for key in keys[:MAX_KEYS]))
    if len(keys) > MAX_KEYS:
        yield note(f"The first {MAX_KEYS} of {len(keys):,} keys.")
