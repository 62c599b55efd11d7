"""Short tables: stops reached, supervisor commands refused, and parameters changed."""

from typing import Any

import numpy as np

from ...run import Run
from ..markup import badge, breakable, note, table
from ..section import Parts
from ..units import moment, quantity
from .changes import changes

MAX_ROWS = 30


def cut_note(count: int, what: str) -> Parts:
    if count > MAX_ROWS:
        yield note(f"The first {MAX_ROWS} of {count:,} {what}.")


def stops(run: Run) -> Parts:
    if not (status := changes(run, "MissionStatus", lambda rows: [rows["state"]])):
        return
    arrivals = np.flatnonzero(status["state"] == "IN_STOP")
    if not len(arrivals):
        yield note("No stop was reached.")
        return
    stays_s = np.diff(status["time_s"], append=np.nan)
    yield table(["Stop", "Link on arrival", "Arrived", "Stayed", "Charge"], (
        [status["next_stop.name"][row],
         "up" if status["is_link_up"][row] else badge("unsure", "down"),
         moment(status["time_s"][row]), quantity(stays_s[row], "s"),
         quantity(100 * status["telemetry.fuel"][row], "%")]
        for row in arrivals[:MAX_ROWS]))
    yield from cut_note(len(arrivals), "stops")


def refusals(run: Run) -> Parts:
    if not run.message_count("SupervisorResponse"):
        return
    answers = run.message_columns("SupervisorResponse")
    refused = np.flatnonzero(answers["reply"] != "OK")
    if len(refused):
        fields = ("command", "reply", "code", "reason")
        yield table(["Time", "Command", "Reply", "Code", "Reason"],
                    ([moment(answers["time_s"][row]), *(answers[field][row] for field in fields)]
                     for row in refused[:MAX_ROWS]))
        yield from cut_note(len(refused), "refusals")


def parameters(run: Run) -> Parts:
    end_s = run.ticks * run.dt_us / 1e6
    events = sorted((event for event in run.scenario.get("event", [])
                     if event["send"] == "SetParameter" and event.get("at_s", 0) <= end_s),
                    key=lambda event: float(event.get("at_s", 0)))
    if events:
        yield table(["Key", "From", "Value"],
                    ([breakable(event["key"]), moment(event.get("at_s", 0)),
                      shown(event.get("value", 0))] for event in events[:MAX_ROWS]))
        yield from cut_note(len(events), "changes")


def shown(value: Any) -> str | float:
    return str(value).lower() if isinstance(value, (bool, str)) else float(value)
