"""HTML in which every string is escaped, unless it is already Html."""

import html
from collections.abc import Iterable, Sequence
from typing import Literal

from .wording import number, printable

Tone = Literal["good", "bad", "unsure"]
Cell = str | float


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


def tiles(items: Iterable[tuple[str, str]]) -> Html:
    return tag("dl", *(tag("div", tag("dt", name), tag("dd", value)) for name, value in items),
               class_="tiles")


def table(headings: Sequence[str], rows: Iterable[Sequence[Cell]],
          remarks: Sequence[str] = ()) -> Html:
    """Numbers are formatted and aligned to the right. A row's remark spans the line below it."""
    rows = list(rows)
    styles = [{"class_": "number"} if any(not isinstance(row[column], str) for row in rows) else {}
              for column in range(len(headings))]

    def line(kind: str, cells: Sequence[Cell]) -> Html:
        return tag("tr", *(tag(kind, cell if isinstance(cell, str) else number(cell), **style)
                           for cell, style in zip(cells, styles, strict=True)))

    lines = [line("td", row) for row in rows]
    for index, remark in enumerate(remarks):
        cell = tag("td", remark, colspan=str(len(headings)))
        lines.insert(2 * index + 1, tag("tr", cell, class_="remark"))
    body = tag("tbody", *lines)
    return tag("div", tag("table", tag("thead", line("th", headings)), body), class_="scroll")


def breakable(key: str) -> Html:
    """A long key that may wrap after its dots."""
    return Html(escaped(key).replace(".", ".<wbr>"))
