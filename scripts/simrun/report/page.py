"""Puts sections together into one self-contained page."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib.resources import files

from ..errors import InputError
from ..fit import Fit
from ..run import Run
from ..sweep import Sweep
from . import comparison, fit, run, sweep
from .drawing import COLOURS, house_style, inline_svg, picture
from .markup import Html, note, tag
from .plots import scripts
from .plots.plot import TimePlot
from .section import Chart, Section, Subject
from .sweep.study import Study
from .wording import shortened

MAX_BYTES = 5_900_000
MAX_STATIC_BYTES = 3_500_000  # The rest is kept for zooming.
MAX_TITLE_LETTERS = 300
HEAD = Html(
    '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">')


@dataclass
class Block:
    """A part of a section, as HTML."""

    html: Html
    plot: TimePlot | None = None


@dataclass
class Page:
    html: str = ""
    figures: dict[str, bytes] = field(default_factory=dict)  # by file name


def make_page(logs: Sequence[Run | Sweep | Fit], figure_format: str | None = None,
              program: str = "simrun") -> Page:
    runs = [log for log in logs if isinstance(log, Run)]
    first = logs[0]
    if len(logs) > 1 and len(runs) < len(logs):
        other = next(log for log in logs if not isinstance(log, Run))
        raise InputError(f"{other.path}: a {type(other).__name__.lower()} is reported by itself; "
                         "only runs can be compared")
    if len(runs) > len(COLOURS):
        raise InputError(f"at most {len(COLOURS)} runs can be compared, not {len(runs)}")
    if isinstance(first, Fit):
        sections = fit.VEHICLE_SECTIONS if first.trips else fit.SECTIONS
        return assemble("Fit", first.name, sections, first, figure_format)
    if isinstance(first, Sweep):
        return assemble("Sweep", first.name, sweep.SECTIONS, Study(first, program), figure_format)
    if len(runs) == 1:
        return assemble("Run", first.name, run.SECTIONS, first, figure_format)
    title = ", ".join(dict.fromkeys(log.name for log in runs))
    return assemble("Comparison", title, comparison.SECTIONS, runs, figure_format)


def assemble(kind: str, title: str, sections: Sequence[Section[Subject]], subject: Subject,
             figure_format: str | None) -> Page:
    page = Page()

    def render(part: Html | Chart) -> Block:
        if isinstance(part, Html):
            return Block(part)
        if figure_format:
            page.figures[f"{part.name}.{figure_format}"] = picture(part.figure, figure_format)
        return Block(tag("figure", inline_svg(part.figure, part.name),
                         tag("figcaption", part.caption),
                         **({"class_": "time"} if part.plot else {})), part.plot)

    with house_style():
        contents = {section.title: blocks for section in sections
                    if (blocks := list(map(render, section.parts(subject))))}
    every_block = [block for blocks in contents.values() for block in blocks]
    leave_out_largest(every_block)

    anchors = {name: name.lower().replace(" ", "-") for name in contents}
    links = (tag("a", name, href=f"#{anchor}") for name, anchor in list(anchors.items())[1:])
    title = shortened(title, MAX_TITLE_LETTERS)
    header = tag("header", tag("p", f"simrun · {kind}"), tag("h1", title), tag("nav", *links))
    main = tag("main", *(tag("section", tag("h2", name), *(block.html for block in blocks),
                             id=anchors[name]) for name, blocks in contents.items()))
    style = tag("style", Html(files(__package__).joinpath("page.css").read_text(encoding="utf-8")))
    zooming = scripts.for_plots([block.plot for block in every_block if block.plot],
                                MAX_BYTES - len(f"{header}{main}{style}".encode()))
    # Should any text ever slip through unescaped, it can still neither run nor fetch anything.
    policy = Html('<meta http-equiv="Content-Security-Policy" content="'
                  "default-src 'none'; style-src 'unsafe-inline'; img-src data:; "
                  f'script-src {zooming.allowed}">')
    head = tag("head", HEAD, policy, tag("title", f"{title} · simrun"), style)
    document = tag("html", head, tag("body", header, main, zooming.html), lang="en")
    page.html = f"<!DOCTYPE html>\n{document}\n"
    return page


def leave_out_largest(blocks: list[Block]) -> None:
    """Each section bounds its own size for any usual log. This bounds their sum for every log."""
    sizes = [len(block.html.encode()) for block in blocks]
    excess = sum(sizes) - MAX_STATIC_BYTES
    for size, block in sorted(zip(sizes, blocks), key=lambda pair: -pair[0]):
        if excess > 0:
            block.html, block.plot = note(
                "A part is left out here to keep the page small. The log holds all the data, and "
                "--figures writes every figure."), None
            excess -= size - len(block.html)
