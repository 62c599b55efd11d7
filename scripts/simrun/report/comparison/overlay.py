"""The runs' signals and paths, drawn over each other."""

from ...run import Run
from ..drawing import legend_above, line_style, wrapped
from ..run import path
from ..run.panels import signals_to_draw, time_panels
from ..section import Chart, Parts
from ..thinning import thin_signals
from ..wording import label
from .names import run_names


def labels_to_draw(runs: list[Run]) -> dict[str, str]:
    """The axis label of each signal that any run would draw."""
    return {name: wrapped(label(name, run.unit(name)), 16)
            for run in runs for name in signals_to_draw(run)}


def signals(runs: list[Run]) -> Parts:
    if not (labels := labels_to_draw(runs)):
        return
    figure, panels, unit_s = time_panels(len(labels), runs)
    for index, (run, run_name) in enumerate(zip(runs, run_names(runs))):
        panels[0].plot([], [], label=run_name, **line_style(index))
        for axes, name in zip(panels, labels):
            axes.set_ylabel(labels[name])
            if name in run.signal_names:
                time_s, values = thin_signals(run, "time_s", name)
                axes.plot(time_s / unit_s, values, **line_style(index))
    legend_above(panels[0], 3)
    yield Chart("overlay", figure, "Each run has its own colour and dashes.")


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
