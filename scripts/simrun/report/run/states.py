"""Which state each thing in use was in, and when."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...log import Array
from ...run import Run
from ..wording import number
from .changes import changes, differs, is_logged
from .commander import commanders

HEALTH_COMPONENTS = 3


@dataclass(frozen=True)
class Track:
    title: str
    spans_s: dict[str, Array]  # for each state, rows of start and end


def tracks_of(run: Run) -> list[Track]:
    end_s = run.ticks * run.dt_us / 1e6
    tracks = [Track(title, spans_of(times_s, states, end_s))
              for title, times_s, states in histories(run)]
    tracks.append(Track("Message faults", fault_spans(run, end_s)))
    # With one plain commander, the speed says it all.
    if any(track.spans_s for track in tracks) or run.message_count("MotorHandover"):
        tracks.append(Track("Motor commanded by", spans_of(*commanders(run), end_s)))
    return [track for track in tracks if track.spans_s]


def histories(run: Run) -> Iterator[tuple[str, Array, Array]]:
    """A title, times, and the state from each time on."""
    if mission := changes(run, "MissionStatus", lambda rows: [rows["state"], rows["is_link_up"]]):
        yield "Mission", mission["time_s"], mission["state"]
        yield "Mission link", mission["time_s"], np.where(mission["is_link_up"], "", "Outage")
    if status := changes(run, "SupervisorStatus", lambda rows: [rows["state"], rows["mode"]]):
        yield "Supervisor", status["time_s"], status["state"]
        yield "Supervisor mode", status["time_s"], status["mode"]
    if plans := changes(run, "TrajectoryStatus", lambda rows: [rows["state"]]):
        yield "Trajectory", plans["time_s"], plans["state"]
    modes = changes(run, "BasestationControlMode", lambda rows: [rows["mode"]])
    has_rover = "rover" in run.scenario or run.message_count("DrivingBoardMotorMessage")
    if modes or (has_rover and is_logged(run, "BasestationControlMode")):
        yield ("Rover mode", np.array([0, *modes.get("time_s", ())]),
               np.array(["MODE_AUTO", *modes.get("mode", ())]))
    if health := changes(run, "SystemHealth", lambda rows: [rows["components"]["state"]]):
        for part in (f"components[{index}]" for index in range(HEALTH_COMPONENTS)):
            yield f"Health: {health[f'{part}.name'][0]}", health["time_s"], health[f"{part}.state"]


def spans_of(times_s: Array, states: Array, end_s: float) -> dict[str, Array]:
    """In order of first appearance. "" is no state; nor is one that is left as the run starts."""
    if not len(states):
        return {}
    is_new = differs(states)
    starts_s, states = times_s[is_new], states[is_new]
    spans_s = np.column_stack([starts_s, np.r_[starts_s[1:], end_s]])
    counts = (states != "") & (spans_s[:, 1] > 0)
    return {str(state): spans_s[counts & (states == state)]
            for state in dict.fromkeys(states[counts].tolist())}


def fault_spans(run: Run, end_s: float) -> dict[str, Array]:
    """A fault lasts for its duration, or until the next one for the same message."""
    if not run.message_count("MessageFault"):
        return {}
    faults = run.message_columns("MessageFault")
    spans_s: dict[str, list[tuple[float, float]]] = {}
    for message in dict.fromkeys(faults["message"]):
        starts_s, actions, delays_s, durations_s = (
            faults[field][faults["message"] == message]
            for field in ("time_s", "action", "delay_s", "duration_s"))
        ends_s = np.fmin(starts_s + durations_s, np.r_[starts_s[1:], end_s])
        delays = np.unique(delays_s[actions == "Delay"])
        effects = {"Drop": "dropped",
                   "Delay": f"{number(delays[0])} s late" if len(delays) == 1 else "late"}
        for action, start_s, until_s in zip(actions, starts_s, ends_s):
            if action in effects:
                spans_s.setdefault(f"{message} {effects[action]}", []).append((start_s, until_s))
    return {state: np.array(spans) for state, spans in spans_s.items()}
