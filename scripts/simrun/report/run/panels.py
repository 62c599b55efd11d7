"""Which signals are drawn against time, and on what axes."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...run import Run
from ..drawing import new_figure
from ..limits import limits_of

USUAL = ("speed_mps", "target_speed_mps", "tracking_error_m", "incline_percent",
         "power_limit_percent", "wheel_force_n", "voltage_v", "ocv_v", "current_a", "soc_percent",
         "motor_temp_c", "battery_temp_c", "ambient_temp_c")
IDLE_ON_A_BENCH = ("speed_mps", "motor_temp_c")
# The usual signals, the path and the summary tell their story, unless a check names them.
IMPLIED = ("motor_rpm", "x_m", "y_m", "heading_rad", "distance_m", "energy_j")


def is_bench(run: Run) -> bool:
    """A file's current loads the pack."""
    return bool(run.scenario.get("profile", {}).get("current"))


def signals_to_draw(run: Run) -> list[str]:
    """The usual ones, checked ones, those of further models, and any that [log] asks for."""
    wanted = {limit.bounded_signal for limit in limits_of(run)}
    wanted.update(run.scenario.get("log", {}).get("signals", ()))
    others = [name for name in run.signal_names
              if name not in (*USUAL, "time_s") and (name in wanted or name not in IMPLIED)]
    usual = [name for name in USUAL if name in run.signal_names]
    if is_bench(run):
        usual = [name for name in usual if name in wanted or name not in IDLE_ON_A_BENCH]
        usual.sort(key=lambda name: name != "current_a")
    return usual + others


def time_panels(count: int, runs: Sequence[Run],
                strips: int = 0) -> tuple[Figure, list[Axes], float]:
    """Panels on one time axis, and the seconds in that axis's unit.

    The first `strips` have long tick labels, which the others' labels need not clear.
    """
    end_s = max(max(run.ticks, 1) * run.dt_us / 1e6 for run in runs)
    unit, unit_s = ("h", 3600.0) if end_s > 10800 else ("min", 60.0) if end_s > 1800 else ("s", 1.0)
    figure = new_figure(0.8 + 1.25 * count)
    panels = list(figure.subplots(count, sharex=True, squeeze=False)[:, 0])
    panels[-1].set(xlabel=f"Time ({unit})", xlim=(0, end_s / unit_s))
    figure.align_ylabels(panels[strips:])
    return figure, panels, unit_s
