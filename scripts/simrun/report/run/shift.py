"""A shift's day: its charge, and when it drove, waited and charged."""

import numpy as np

from ...log import Array
from ...run import Run
from ..drawing import BLUE, GREEN, GREY, ORANGE, RED
from ..markup import note
from ..plots.plot import Lane, Level, Line, Panel, Strip, TimePlot
from ..plots.static import time_chart
from ..section import Parts
from ..thinning import signal_trace
from ..units import duration
from ..wording import number
from .changes import changes, is_logged
from .panels import end_of, is_shift
from .states import spans_of

ACTIVITIES = {"ToStop": "Driving", "ToCharger": "Driving", "AtStop": "Waiting",
              "AtCharger": "Waiting", "Finished": "Finished", "Ended": "Broken off"}
COLOURS = {"Driving": BLUE, "Waiting": ORANGE, "Charging": GREEN, "Held up": RED,
           "Finished": GREY, "Broken off": RED}


def activities(run: Run) -> dict[str, Array]:
    """The spans of each. They do not overlap, as charging at a stop counts only as charging."""
    status = changes(run, "ShiftStatus", lambda rows: [rows["activity"], rows["is_paused"]])
    if not status:
        return {}
    times_s = status["time_s"]
    doing = np.where(status["is_paused"], "Held up", [ACTIVITIES[a] for a in status["activity"]])
    if charger := changes(run, "ChargerStatus", lambda rows: [rows["state"]]):
        times_s = np.union1d(status["time_s"], charger["time_s"])
        doing = np.where(held_at(times_s, charger["time_s"], charger["state"]) == "Charging",
                         "Charging", held_at(times_s, status["time_s"], doing))
    elif not is_logged(run, "ChargerStatus"):
        doing = np.where(status["activity"] == "AtCharger", "Charging", doing)
    spans_s = spans_of(times_s, doing, end_of([run]))
    return {name: spans_s[name] for name in COLOURS if name in spans_s}


def held_at(times_s: Array, changes_s: Array, states: Array) -> Array:
    """The state at each time, or "" before the first change."""
    return np.asarray(np.r_[[""], states][np.searchsorted(changes_s, times_s, side="right")])


def parts(run: Run) -> Parts:
    if not is_shift(run):
        return
    spans_s = activities(run)
    lanes = {name: Lane(f"{name}, {duration(np.diff(spans).sum())}", spans, COLOURS[name])
             for name, spans in spans_s.items()}
    rows: list[Panel | Strip] = [Strip(list(lanes.values()))] if lanes else []
    if "soc_percent" in run.signal_names and run.rows:
        below = run.scenario.get("charger", {}).get("below_percent")
        levels = [Level(f"Goes to charge below {number(below)} %", below, 0, end_of([run]), GREY)
                  ] if below else []
        rows.insert(0, Panel("Charge", "%", [Line("", signal_trace(run, "soc_percent", 1))], levels,
                             lanes.get("Charging"), height=2, extent=(0, 103)))
    if rows:
        yield time_chart("shift", TimePlot(rows, end_of([run]), run.rows),
                         "The pack charges in the shaded time. " * ("Charging" in lanes)
                         + "The vehicle is held up while its pack is empty or its motor is locked."
                         * ("Held up" in lanes))
    if not is_logged(run, "ShiftStatus"):
        yield note("The log does not keep ShiftStatus messages, which say when the vehicle drove.")
    elif "charger" in run.scenario and not is_logged(run, "ChargerStatus"):
        yield note("The log does not keep ChargerStatus messages, so all the time of a visit to "
                   "the charger counts as charging, and no top-up does.")
