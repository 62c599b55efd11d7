"""Results as tables in a notebook."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

ROWS_AT_EACH_END = 5


def html_table(caption: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def row_of(tag: str, cells: Sequence[object]) -> str:
        row = "".join(f"<{tag}>{escape(as_cell(cell))}</{tag}>" for cell in cells)
        return f"<tr>{row}</tr>"

    body = "".join(row_of("td", row) for row in rows)
    return (f"<table><caption>{escape(caption)}</caption><thead>{row_of('th', headings)}</thead>"
            f"<tbody>{body}</tbody></table>")


def html_cases(caption: str, columns: Mapping[str, Any]) -> str:
    """A row for each case, or for the first and the last few of many."""
    cases = range(len(next(iter(columns.values()))))
    shown: Sequence[int | None] = cases
    if len(cases) > 4 * ROWS_AT_EACH_END:
        shown = [*cases[:ROWS_AT_EACH_END], None, *cases[-ROWS_AT_EACH_END:]]
    rows: Iterable[Sequence[object]] = (
        ["…"] * (len(columns) + 1) if case is None
        else [case, *(column[case] for column in columns.values())] for case in shown)
    return html_table(caption, ["case", *columns], rows)


def as_cell(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    return f"{value:.6g}" if value == value else "–"
