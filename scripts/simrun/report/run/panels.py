"""Which signals are drawn against time, and under what titles."""

from collections.abc import Sequence

from ...run import Run
from ..limits import limits_of
from ..markup import note
from ..section import Parts
from ..units import duration
from ..wording import SYMBOLS, in_a_row, title_and_unit

MAX_SIGNALS = 40
TITLES = {"incline_percent": "Slope", "power_limit_percent": "Power after derating"}
USUAL = ("speed_mps", "target_speed_mps", "tracking_error_m", "incline_percent",
         "power_limit_percent", "wheel_force_n", "voltage_v", "ocv_v", "current_a", "soc_percent",
         "motor_temp_c", "battery_temp_c", "ambient_temp_c")
IDLE_ON_A_BENCH = ("speed_mps", "motor_temp_c")
# The usual signals, the path and the summary tell their story, unless a check names them.
IMPLIED = ("motor_rpm", "x_m", "y_m", "heading_rad", "distance_m", "energy_j")


def is_bench(run: Run) -> bool:
    """A file's current loads the pack."""
    return bool(run.scenario.get("profile", {}).get("current"))


def is_shift(run: Run) -> bool:
    return "shift" in run.scenario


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
    return usual + others if run.rows else []


def signal_title(run: Run, name: str) -> tuple[str, str]:
    """A title and a unit."""
    title, implied_unit = title_and_unit(name)
    unit = run.unit(name) or implied_unit
    return TITLES.get(name, title), SYMBOLS.get(unit, unit)


def end_of(runs: Sequence[Run]) -> float:
    """Where their time axis ends, in seconds."""
    return max(max(run.ticks, 1) * run.dt_us / 1e6 for run in runs)


def notes_on_signals(runs: Sequence[Run], constants: Sequence[str], signals: int) -> Parts:
    """What the panels leave out."""
    if constants:
        yield note(f"Constant in the log, and so not drawn: {'; '.join(constants)}.")
    if signals > MAX_SIGNALS:
        yield note(f"Only the first {MAX_SIGNALS} of {signals:,} signals are shown.")
    cuts = []
    for run in runs:
        settings = run.scenario.get("log", {})
        cuts += [f"only some {what}" for what in ("signals", "messages") if what in settings]
        if run.rows < run.ticks and "every_s" in settings:
            cuts.append(f"a row every {duration(settings['every_s'])}")
    if cuts:
        yield note(f"{'The log keeps' if len(runs) == 1 else 'One log or more keeps'} "
                   f"{in_a_row(list(dict.fromkeys(cuts)), 8)}, and figures show no more than that. "
                   "The summary and the checks saw every tick.")
