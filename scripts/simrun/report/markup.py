"""HTML in which every string is escaped, unless it is already Html."""

import html
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from .wording import Amount, number, printable

Tone = Literal["good", "bad", "unsure"]
Cell = str | float

FIRST_ROWS = 5  # A table of more than twice as many is folded after these.


class Html(str):
    """Markup that is safe to put in a page."""


def escaped(text: str) -> Html:
    return text if isinstance(text, Html) else Html(html.escape(printable(text)))


def tag(name: str, *children: str, **attributes: str) -> Html:
    """Write `class_` for `class`."""
    pairs = "".join(f' {key.rstrip("_")}="{escaped(value)}"' for key, value in attributes.items())
    return Html(f"<{name}{pairs}>{''.join(map(escaped, children))}</{name}>")


def note(text: str) -> Html:
    return tag("p", text, class_="note")


def banner(tone: Tone, verdict: str, detail: str) -> Html:
    return tag("p", tag("strong", verdict), " ", detail, class_=f"banner {tone}")


def badge(tone: Tone, text: str) -> Html:
    return tag("span", text, class_=f"badge {tone}")


def pass_or_fail(passed: bool) -> Html:
    return badge("good", "✓ pass") if passed else badge("bad", "✗ fail")


class Tile(NamedTuple):
    name: str
    value: str
    remark: str = ""


def tiles(items: Iterable[Tile]) -> Html:
    return tag("dl", *(tag("div", tag("dt", name), tag("dd", value),
                           tag("dd", remark, class_="note") if remark else "")
                       for name, value, remark in items), class_="tiles")


def folded(summary: str, *children: str) -> Html:
    return tag("details", tag("summary", summary), *children)


def table(headings: Sequence[str], rows: Iterable[Sequence[Cell]],
          remarks: Sequence[str] = (), may_fold: bool = True) -> Html:
    """Numbers are formatted and aligned to the right. A row's remark spans the line below it."""
    rows = list(rows)
    styles = [{"class_": "number"} if any(is_number(row[column]) for row in rows) else {}
              for column in range(len(headings))]

    def line(kind: str, cells: Sequence[Cell]) -> Html:
        return tag("tr", *(tag(kind, cell if isinstance(cell, str) else number(cell), **style)
                           for cell, style in zip(cells, styles, strict=True)))

    lines = [line("td", row) for row in rows]
    for index, remark in enumerate(remarks):
        cell = tag("td", remark, colspan=str(len(headings)))
        lines[index] = Html(lines[index] + tag("tr", cell, class_="remark"))
    head = tag("thead", line("th", headings))
    # A row with a remark takes twice the room.
    first_rows = (FIRST_ROWS + 1) // 2 if remarks else FIRST_ROWS
    if not may_fold or len(rows) <= 2 * first_rows:
        return tag("div", tag("table", head, tag("tbody", *lines)), class_="scroll")
    # The style sheet shows the second body while the details element is open, and in print.
    bodies = tag("tbody", *lines[:first_rows]), tag("tbody", *lines[first_rows:], class_="more")
    return tag("div", folded(f"{len(rows) - first_rows:,} more rows"),
               tag("div", tag("table", head, *bodies), class_="scroll"), class_="long")


def is_number(cell: Cell) -> bool:
    return isinstance(cell, Amount) or not isinstance(cell, str)


def breakable(key: str) -> Html:
    """A long key that may wrap after its dots."""
    return Html(escaped(key).replace(".", ".<wbr>"))
