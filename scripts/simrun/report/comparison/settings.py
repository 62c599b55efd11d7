"""The keys and input files in which the runs' scenarios differ."""

import json
import zlib
from collections.abc import Iterator

from ...run import Run
from ..markup import Html, folded, note, table
from ..section import Parts
from ..wording import Amount, counted, in_a_row, shortened
from .names import run_names

MAX_KEYS = 60
FILE = "the file "
# These do not change what happens in a run.
BOOKKEEPING = ("name", "log.", "expect")
# [pack] works these out, so they change with it.
FROM_PACK = ("cell.", "battery.cells_in_")

Rows = dict[str, list[str]]  # for each setting, its value in each run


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


def settings_of(run: Run) -> dict[str, object]:
    """The scenario's keys, and a description of each file that it read."""
    return dict(flattened(run.scenario)) | {
        FILE + name: Amount(f"{counted(len(content), 'byte')}, CRC {zlib.crc32(content):08x}")
        for name, content in run.inputs().items()}


def differing(runs: list[Run]) -> tuple[Rows, Rows]:
    """The settings that differ: those that a user is likely to have changed, and the others."""
    settings = list(map(settings_of, runs))
    values = {key: [each.get(key) for each in settings] for each in settings for key in each}
    rows = {key: in_text(row) for key, row in values.items() if any(one != row[0] for one in row)}
    has_new_pack = any(key.startswith("pack.") for key in rows)
    secondary = BOOKKEEPING + FROM_PACK * has_new_pack
    # The keys that a file of settings gave are in the scenario, and say more than its checksum.
    others = {key: row for key, row in rows.items()
              if key.startswith(secondary) or key.startswith(FILE) and key.endswith(".toml")}
    chosen = {key: row for key, row in rows.items() if key not in others}
    return (chosen, others) if chosen else (others, {})


def in_text(values: list[object]) -> list[str]:
    """Numbers get six digits, or as many as it takes to tell them apart."""
    def text(value: object, digits: int) -> str:
        if isinstance(value, float):
            return Amount(f"{value:.{digits}g}")
        if value is None or isinstance(value, Amount):
            return value or "not set"
        return Amount(json.dumps(value, ensure_ascii=False, default=str))

    rows = [[text(value, digits) for value in values] for digits in range(6, 18)]
    return max(rows, key=lambda row: len(set(row)))


def in_words(runs: list[Run]) -> str:
    """A sentence that names the first few."""
    if not (rows := differing(runs)[0]):
        return "The settings and input files are the same."
    named = [key if len(runs) > 2 or key.startswith(FILE) else
             f"{key} from {' to '.join(shortened(value, 24) for value in row)}"
             for key, row in rows.items()]
    if len(runs) > 2:
        return f"The runs differ in {in_a_row(named)}."
    first, second = (shortened(run.path.stem, 28) for run in runs)
    return f"Against A ({first}), B ({second}) changes {in_a_row(named, 2)}."


def table_of(rows: Rows, runs: list[Run], may_fold: bool = True) -> Iterator[Html]:
    yield table(["Setting", *run_names(runs)],
                ([key, *row] for key, row in list(rows.items())[:MAX_KEYS]),
                may_fold=may_fold)
    if len(rows) > MAX_KEYS:
        yield note(f"The first {MAX_KEYS} of {len(rows):,} settings.")


def parts(runs: list[Run]) -> Parts:
    chosen, others = differing(runs)
    if not chosen:
        yield note("None, in the scenarios and in the files that they read.")
        return
    yield from table_of(chosen, runs)
    if others:
        yield folded(f"{len(others):,} more, such as names, checks and what [pack] works out",
                     *table_of(others, runs, may_fold=False))
