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
from .markup import Html, tag
from .section import Chart, Section, Subject
from .sweep.study import Study

# Should any text ever slip through unescaped, it can still neither run nor fetch anything.
HEAD = Html(
    '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
    '<meta http-equiv="Content-Security-Policy" '
    '''content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">''')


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

    def render(part: Html | Chart) -> Html:
        if isinstance(part, Html):
            return part
        if figure_format:
            page.figures[f"{part.name}.{figure_format}"] = picture(part.figure, figure_format)
        return tag("figure", inline_svg(part.figure, part.name), tag("figcaption", part.caption))

    links, body = [], []
    with house_style():
        for section in sections:
            if parts := [render(part) for part in section.parts(subject)]:
                anchor = section.title.lower().replace(" ", "-")
                links.append(tag("a", section.title, href=f"#{anchor}"))
                body.append(tag("section", tag("h2", section.title), *parts, id=anchor))

    style = Html(files(__package__).joinpath("page.css").read_text(encoding="utf-8"))
    head = tag("head", HEAD, tag("title", f"{title} · simrun"), tag("style", style))
    header = tag("header", tag("p", f"simrun · {kind}"), tag("h1", title), tag("nav", *links))
    document = tag("html", head, tag("body", header, tag("main", *body)), lang="en")
    page.html = f"<!DOCTYPE html>\n{document}\n"
    return page
