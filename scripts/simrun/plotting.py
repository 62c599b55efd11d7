"""Quick figures of results. `simrun report` makes the thorough ones."""

from collections.abc import Sequence
from typing import Any

import numpy as np

try:
    from matplotlib import pyplot
except ImportError as error:
    raise ImportError("plots need matplotlib") from error

from .report.drawing import BLUE, RED, STYLE
from .report.thinning import thin_signals
from .run import Run
from .sweep import Sweep

USUAL_SIGNALS = ("speed_mps", "voltage_v", "current_a", "soc_percent", "motor_temp_c")
USUAL_RESULTS = ("distance_m", "energy_j", "final_soc_percent", "max_motor_temp_c")
MOST_CASES = 20_000


def plot_run(run: Run, signals: Sequence[str]) -> Any:
    usual = [name for name in USUAL_SIGNALS if name in run.signal_names]
    signals = signals or usual or [name for name in run.signal_names if name != "time_s"]
    lines = [thin_signals(run, "time_s", name) for name in signals]
    with pyplot.rc_context(STYLE):
        figure, panels = new_panels(run.name, len(signals), 1, 8, 1.3)
        for panel, name, line in zip(panels[:, 0], signals, lines):
            panel.plot(*line, color=BLUE)
            panel.set_ylabel(name)
        panels[-1, 0].set_xlabel("time_s")
    return figure


def plot_sweep(sweep: Sweep, results: Sequence[str], against: str | None) -> Any:
    """A point for each case, or for a fixed random sample of very many."""
    results = results or [name for name in USUAL_RESULTS if name in sweep.summary_names]
    shown = np.sort(np.random.default_rng(0).choice(sweep.cases, min(sweep.cases, MOST_CASES),
                                                    replace=False))
    keys = {key: sweep.parameter(key)[shown]
            for key in ([against] if against else sweep.parameter_names)}
    values = {name: sweep.summary(name)[shown] for name in results}
    passed = sweep.passed()[shown]
    with pyplot.rc_context(STYLE):
        figure, panels = new_panels(sweep.name, len(values), len(keys), 2 + 2.6 * len(keys), 1.7)
        for row, (name, result) in zip(panels, values.items()):
            row[0].set_ylabel(name)
            for panel, key in zip(row, keys.values()):
                for cases, style in ((passed, dict(label="passed", color=BLUE, marker=".")),
                                     (~passed, dict(label="failed", color=RED, marker="x"))):
                    panel.plot(key[cases], result[cases], linestyle="", markersize=4, **style)
        for panel, name in zip(panels[-1], keys):
            panel.set_xlabel(name)
        if not passed.all():
            panels[0, 0].legend(loc="lower left", bbox_to_anchor=(0, 1), ncol=2, borderpad=0)
    return figure


def new_panels(title: str, rows: int, columns: int, width_in: float,
               row_height_in: float) -> tuple[Any, Any]:
    figure, panels = pyplot.subplots(
        rows, columns, sharex="col", sharey="row", squeeze=False, layout="constrained",
        figsize=(width_in, 0.9 + rows * row_height_in))
    figure.suptitle(title)
    figure.align_ylabels()
    return figure, panels
