"""Signals on one time axis, with states, events and the limits of checks."""

from dataclasses import replace

import numpy as np

from ...log import Array
from ...run import Run
from ..drawing import BLUE, COLOURS, GREY, INK, ORANGE, RED
from ..limits import limits_of
from ..plots.plot import Lane, Level, Line, Panel, Strip, TimePlot
from ..plots.static import time_chart
from ..section import Parts
from ..thinning import BUCKETS, signal_trace
from ..units import quantity
from .panels import (MAX_SIGNALS, end_of, is_shift, notes_on_signals, signal_title,
                     signals_to_draw)
from .remarks import warning_times_s
from .states import Track, tracks_of

MAX_LIMITS = 50
MAX_KEYS = 6  # changed parameters that get a row each
MAX_REPEATS = 50_000  # of all events together
SIGNALS_OF_TRACK = {"Supervisor": ("supervisor_state", "supervisor_mode")}
ALERTS = "Warning"
PANEL_OF = {"target_speed_mps": "Speed", "ocv_v": "Voltage"}
COLOUR_OF_STATE = {
    **dict.fromkeys(("IDLE", "BOOT", "UNKNOWN", "Complete", "Replaced"), GREY),
    **dict.fromkeys(("OBSTACLE", "Outage", "WARNING", "ESTOP_RESET_NEEDED", "LostMotor"), ORANGE),
    **dict.fromkeys(("ERROR", "FATAL", "ERROR_LOCKOUT", "ESTOP_ACTIVE", "Missed"), RED),
}


def parts(run: Run) -> Parts:
    tracks = tracks_of(run)
    as_states = {name for track in tracks for name in SIGNALS_OF_TRACK.get(track.title, ())}
    names = [name for name in signals_to_draw(run) if name not in as_states]
    groups: dict[tuple[str, str], list[str]] = {}
    for name in names[:MAX_SIGNALS]:
        title, unit = signal_title(run, name)
        title = "Temperature" if unit == "°C" else PANEL_OF.get(name, title)
        groups.setdefault((title, unit), []).append(name)
    panels, constants = [], []
    for (title, unit), group in groups.items():
        lines = [Line(signal_title(run, name)[0],
                      signal_trace(run, name, min(len(names), MAX_SIGNALS)),
                      COLOURS[index % len(COLOURS)], index % len(COLOURS))
                 for index, name in enumerate(group)]
        if all(line.is_constant for line in lines):
            constants += [f"{line.name} {quantity(line.trace[1, 0], unit)}" for line in lines]
            continue
        if len(lines) == 1 and lines[0].name == title:
            lines = [replace(lines[0], name="")]
        panels.append(Panel(title, unit, lines, levels_of(run, group),
                            height=1.3 if len(lines) > 1 else 1))
    if panels or tracks:
        events = event_lanes(run)
        strips = Strip(events, has_events=True), states_of(tracks)
        rows: list[Strip | Panel] = [*(strip for strip in strips if strip.rows), *panels]
        yield time_chart(
            "signals", TimePlot(rows, end_of([run]), run.rows),
            "Events are marked above the signals. " * bool(events)
            + "A bar shows when a state held; brief ones are widened. " * bool(tracks)
            + "A check's limit is a dashed line over the time it applies, or a diamond if that is "
            "one moment." * any(panel.levels for panel in panels))
    yield from notes_on_signals([run], constants, len(names))


def states_of(tracks: list[Track]) -> Strip:
    rows: list[Lane | str] = []
    for track in tracks:
        usual = ORANGE if track.title == "Message faults" else BLUE
        rows += [track.title, *(Lane(state, spans_s, COLOUR_OF_STATE.get(state, usual))
                                for state, spans_s in track.spans_s.items())]
    return Strip(rows)


def event_lanes(run: Run) -> list[Lane]:
    """Events come from the scenario, which a log has even if it keeps no messages."""
    end_s = run.ticks * run.dt_us / 1e6
    times: dict[str, list[Array]] = {}
    sent = run.scenario.get("event", [])
    has_few_keys = len({event["key"] for event in sent if "key" in event}) <= MAX_KEYS
    most = max(BUCKETS, MAX_REPEATS // max(sum("every_s" in event for event in sent), 1))
    for event in sent:
        start_s, every_s = event.get("at_s", 0), event.get("every_s")
        last_s = min(event.get("until_s", end_s), end_s)
        if start_s <= last_s:
            moments = np.array([start_s]) if not every_s else np.arange(
                start_s, last_s + 1e-9, every_s * (1 + (last_s - start_s) / every_s // most))
            name = f"Set {event['key']}" if has_few_keys and "key" in event else event["send"]
            times.setdefault(name, []).append(moments)
    if run.message_count("RouteLeg") and not is_shift(run):
        legs = run.message_columns("RouteLeg")
        times["Node reached"] = [legs["time_s"][legs["reached"]]]
    times[ALERTS] = [warning_times_s(run)]
    events = {name: np.unique(np.concatenate(moments)) for name, moments in times.items()}
    return [Lane(name, np.column_stack([moments, moments]), RED if name == ALERTS else INK)
            for name, moments in events.items() if len(moments)]


def levels_of(run: Run, signals: list[str]) -> list[Level]:
    end_s = run.ticks * run.dt_us / 1e6
    failed = {index for index, check in enumerate(run.checks) if not check.passed}
    limits = [(index in failed, limit) for index, limit in enumerate(limits_of(run))
              if limit.bounded_signal in signals and (limit.from_s or 0) <= end_s]
    levels = []
    for is_broken, limit in sorted(limits, key=lambda pair: not pair[0])[:MAX_LIMITS]:
        subject = signal_title(run, limit.bounded_signal)[0].removesuffix(" temperature")
        name = f"{subject} limit" if len(signals) > 1 else "Limit"
        until_s = end_s if limit.until_s is None else min(limit.until_s, end_s)
        levels += [Level(name + ", failed" * is_broken, value, limit.from_s or 0, until_s,
                         RED if is_broken else INK) for value in limit.levels]
    return levels
