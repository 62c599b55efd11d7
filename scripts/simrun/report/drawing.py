"""The look of all figures, and how they become bytes."""

import io
import re
import sys
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager

from .markup import Html
from .wording import printable

# From Okabe and Ito's palette for colour-blind readers. Lines also differ in their dashes.
BLUE, ORANGE, GREEN, PINK, SKY, RED = (
    "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")
INK, GREY = "#1c2630", "#7b8691"
COLOURS = (BLUE, ORANGE, GREEN, PINK, SKY, INK)
DASHES: tuple[tuple[int, tuple[float, ...]], ...] = (
    (0, ()), (0, (5, 1.5)), (0, (1.5, 1.2)), (0, (6, 1.5, 1, 1.5)), (0, (8, 2)),
    (0, (3, 1, 1, 1, 1, 1)))
WIDTH_IN = 10.0
FALLBACK_FONTS = ("Noto Sans CJK JP", "Noto Sans CJK SC", "WenQuanYi Micro Hei", "IPAGothic",
                  "Droid Sans Fallback", "Noto Sans Devanagari", "Noto Sans Thai")
NO_DATES: dict[str, dict[str, None]] = {
    "png": {}, "pdf": {"CreationDate": None},
    "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
}
PATH = re.compile(r'<path d="[^"]*"')
EXTRA_DIGITS = re.compile(r"(?<=\.\d\d)\d+")
STYLE = {
    "text.parse_math": False,  # a name may hold $
    "svg.fonttype": "none",  # text stays text, in the viewer's fonts
    "svg.hashsalt": "simrun",  # else ids are random
    "pdf.fonttype": 42,
    "font.size": 9, "text.color": INK, "axes.labelcolor": INK, "axes.titlesize": 9.5,
    "axes.edgecolor": GREY, "axes.spines.top": False, "axes.spines.right": False,
    "axes.grid": True, "axes.axisbelow": True, "grid.color": "#e8ebee",
    "axes.formatter.useoffset": False, "axes.formatter.limits": (-5, 7),
    "xtick.color": GREY, "ytick.color": GREY, "xtick.labelcolor": INK, "ytick.labelcolor": INK,
    "lines.linewidth": 1.4, "legend.frameon": False, "legend.fontsize": 8.5,
}


@contextmanager
def house_style() -> Iterator[None]:
    """Whatever the user's matplotlibrc says."""
    installed = {font.name for font in fontManager.ttflist}
    fonts = ["DejaVu Sans", *(font for font in FALLBACK_FONTS if font in installed), "sans-serif"]
    with matplotlib.style.context(["default", STYLE, {"font.family": fonts}]):
        yield


def new_figure(height_in: float) -> Figure:
    return Figure(figsize=(WIDTH_IN, height_in), layout="constrained")


def panel_grid(count: int, columns: int, row_height_in: float) -> tuple[Figure, list[Axes]]:
    rows = -(-count // columns)
    figure = new_figure(rows * row_height_in + 0.3)
    grid = figure.add_gridspec(rows, min(count, columns))
    return figure, [figure.add_subplot(grid[index]) for index in range(count)]


def line_style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


def wrapped(text: str, letters: int = 20) -> str:
    return textwrap.fill(printable(text), letters)


def legend_above(axes: Axes, columns: int = 6) -> None:
    """Each label once, and clear of the data."""
    handles, labels = axes.get_legend_handles_labels()
    if entries := dict(zip(labels, handles)):
        axes.legend(entries.values(), entries.keys(), loc="lower left", bbox_to_anchor=(0, 1),
                    ncol=columns, borderaxespad=0.1, borderpad=0.1)


def picture(figure: Figure, form: str) -> bytes:
    content = io.BytesIO()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        figure.savefig(content, format=form, dpi=150, metadata=NO_DATES[form])
    if form != "svg" and any("Glyph" in str(warning.message) for warning in caught):
        print(f"warning: no known font has all the letters of a {form} figure; "
              "--format svg keeps them", file=sys.stderr)
    return content.getvalue()


def inline_svg(figure: Figure, name: str) -> Html:
    """With ids that differ from those of the page's other figures."""
    with matplotlib.rc_context({"svg.hashsalt": name}):
        svg = picture(figure, "svg").decode()
    svg = re.sub(r'<g id="[^"]*"', "<g", svg[svg.index("<svg"):])
    # A hundredth of a point is finer than any printer, and takes a third less room.
    return Html(PATH.sub(lambda path: EXTRA_DIGITS.sub("", path[0]), svg))
