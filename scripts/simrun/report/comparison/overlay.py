"""The runs' signals and paths, drawn over each other."""

from ...run import Run
from ..drawing import COLOURS, legend_above, line_style
from ..plots.plot import Line, Panel, TimePlot
from ..plots.static import time_chart
from ..run import path
from ..run.panels import MAX_SIGNALS, end_of, notes_on_signals, signal_title, signals_to_draw
from ..section import Chart, Parts
from ..thinning import signal_trace, thin_signals
from ..units import quantity
from ..wording import in_a_row
from .names import lettered, run_names


def titles_to_draw(runs: list[Run]) -> dict[str, tuple[str, str]]:
    """The title and unit of each signal that any run would draw."""
    return {name: signal_title(run, name) for run in runs for name in signals_to_draw(run)}


def signals(runs: list[Run]) -> Parts:
    if not (titles := titles_to_draw(runs)):
        return
    drawn = list(titles.items())[:MAX_SIGNALS]
    most_lines = len(drawn) * len(runs)
    panels, constants = [], []
    for name, (title, unit) in drawn:
        lines = [Line(letter, signal_trace(run, name, most_lines), COLOURS[index], index)
                 for index, (letter, run) in enumerate(lettered(runs))
                 if name in run.signal_names and run.rows]
        if not all(line.is_constant for line in lines):
            panels.append(Panel(title, unit, lines))
            continue
        values = {line.name: quantity(line.trace[1, 0], unit) for line in lines}
        words = [f"{value} in {letter}" for letter, value in values.items()]
        is_shared = len(lines) == len(runs) and len(set(values.values())) == 1
        constants.append(f"{title} {values['A'] if is_shared else in_a_row(words, len(words))}")
    if panels:
        yield time_chart("overlay", TimePlot(panels, end_of(runs), max(run.rows for run in runs)),
                         f"{'; '.join(run_names(runs))}.")
    yield from notes_on_signals(runs, constants, len(titles))


def paths(runs: list[Run]) -> Parts:
    if not any(map(path.has_path, runs)):
        return
    axes = path.new_map()
    for index, (run, run_name) in enumerate(zip(runs, run_names(runs))):
        if path.has_path(run):
            axes.plot(*thin_signals(run, "x_m", "y_m", buckets=path.BUCKETS), label=run_name,
                      marker="s", markersize=4, markevery=[-1], **line_style(index))
    path.fit_height(axes)
    legend_above(axes, 3)
    yield Chart("paths", axes.figure, "From above, to scale. A square marks each end.")
