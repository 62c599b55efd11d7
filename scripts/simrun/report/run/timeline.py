"""Signals on one time axis, with states, events and the limits of checks."""

import numpy as np
from matplotlib.axes import Axes

from ...log import Array
from ...run import Run
from ..drawing import GREY, INK, RED, legend_above, line_style, wrapped
from ..limits import limits_of
from ..section import Chart, Parts
from ..thinning import BUCKETS, thin_signals
from ..wording import label, shortened, title_and_unit
from .lanes import draw_tracks, lane_count
from .panels import signals_to_draw, time_panels
from .remarks import warning_times_s
from .states import tracks_of

MAX_GUIDES = 30  # more lines across the panels would hide the signals
MAX_GUIDES_OF_A_KIND = 15
MAX_LIMITS = 50
MAX_KEYS = 6  # changed parameters that get a row each
LANE_HEIGHT = 0.18  # as a share of a panel's
SIGNALS_OF_TRACK = {"Supervisor": ("supervisor_state", "supervisor_mode")}
ALERTS = "Warning"
PANEL_OF = {"target_speed_mps": "Speed (m/s)", "ocv_v": "Voltage (V)",
            "incline_percent": "Slope (%)", "power_limit_percent": "Power after derating (%)"}


def parts(run: Run) -> Parts:
    groups: dict[str, list[str]] = {}
    tracks = tracks_of(run)
    as_states = {name for track in tracks for name in SIGNALS_OF_TRACK.get(track.title, ())}
    for name in (name for name in signals_to_draw(run) if name not in as_states):
        title = "Temperature (°C)" if run.unit(name) == "degC" else label(name, run.unit(name))
        groups.setdefault(PANEL_OF.get(name, title), []).append(name)
    if not groups and not tracks:
        return
    events = event_times_s(run)
    heights = [0.15 + 0.16 * len(events)] if events else []
    heights += [0.1 + LANE_HEIGHT * lane_count(tracks)] if tracks else []
    heights += [1.6 if len(names) > 1 else 1.0 for names in groups.values()]
    figure, panels, unit_s = time_panels(len(heights), [run], len(heights) - len(groups))
    figure.set_figheight(max(figure.get_figheight(), 0.8 + 1.15 * sum(heights)))
    panels[0].get_gridspec().set_height_ratios(heights)
    if events:
        strip, *panels = panels
        draw_events(strip, panels, {name: times / unit_s for name, times in events.items()})
    if tracks:
        draw_tracks(panels.pop(0), tracks, unit_s)
    for axes, (title, names) in zip(panels, groups.items()):
        for index, name in enumerate(names):
            time_s, values = thin_signals(run, "time_s", name)
            named = len(names) > 1 or run.unit(name) == "degC"
            axes.plot(time_s / unit_s, values, **line_style(index),
                      label=title_and_unit(name)[0] if named else None)
        draw_limits(axes, run, names, unit_s)
        axes.set_ylabel(wrapped(title, 16))
        legend_above(axes, 4)
    yield Chart("signals", figure, "Events are marked above the signals. A check's limit is a "
                "dashed line over the time it applies, or a diamond if that is one moment."
                + " A bar shows when a state held; brief ones are widened." * bool(tracks))


def event_times_s(run: Run) -> dict[str, Array]:
    """Events come from the scenario, which a log has even if it keeps no messages."""
    end_s = run.ticks * run.dt_us / 1e6
    times: dict[str, list[float]] = {}
    sent = run.scenario.get("event", [])
    has_few_keys = len({event["key"] for event in sent if "key" in event}) <= MAX_KEYS
    for event in sent:
        start_s, every_s = event.get("at_s", 0), event.get("every_s")
        last_s = min(event.get("until_s", end_s), end_s)
        if start_s <= last_s:
            moments = [start_s] if not every_s else np.arange(
                start_s, last_s + 1e-9, max(every_s, end_s / BUCKETS)).tolist()
            name = f"Set {event['key']}" if has_few_keys and "key" in event else event["send"]
            times.setdefault(name, []).extend(moments)
    events = {name: np.array(moments, dtype=float) for name, moments in times.items()}
    if run.message_count("RouteLeg"):
        legs = run.message_columns("RouteLeg")
        events["Node reached"] = legs["time_s"][legs["reached"]]
    events[ALERTS] = warning_times_s(run)
    return {name: moments for name, moments in events.items() if len(moments)}


def draw_events(strip: Axes, panels: list[Axes], events: dict[str, Array]) -> None:
    pixel = strip.get_xlim()[1] / BUCKETS
    rare = {name: len(times) for name, times in events.items()
            if len(times) <= MAX_GUIDES_OF_A_KIND}
    for row, (name, times) in enumerate(events.items()):
        times = times[np.unique(times // pixel, return_index=True)[1]]
        colour = RED if name == ALERTS else INK
        strip.plot(times, np.full(len(times), row), "|" if len(times) > MAX_GUIDES else "v",
                   color=colour, markersize=5, clip_on=False)
        for axes in panels if name in rare and sum(rare.values()) <= MAX_GUIDES else ():
            for time in times:
                axes.axvline(time, color=RED if name == ALERTS else GREY, linewidth=0.6, alpha=0.6,
                             zorder=1)
    strip.set_yticks(range(len(events)), [shortened(name, 36) for name in events], fontsize=8)
    strip.set_ylim(len(events) - 0.5, -0.5)
    strip.tick_params(length=0, pad=6)
    strip.spines[:].set_visible(False)


def draw_limits(axes: Axes, run: Run, signals: list[str], unit_s: float) -> None:
    end_s = run.ticks * run.dt_us / 1e6
    failed = {index for index, check in enumerate(run.checks) if not check.passed}
    limits = [(index in failed, limit) for index, limit in enumerate(limits_of(run))
              if limit.bounded_signal in signals and (limit.from_s or 0) <= end_s]
    for is_broken, limit in sorted(limits, key=lambda pair: not pair[0])[:MAX_LIMITS]:
        span = np.array([limit.from_s or 0, end_s if limit.until_s is None else limit.until_s])
        span = np.minimum(span, end_s) / unit_s
        text = "Limit"
        if len(signals) > 1:
            text = f"{title_and_unit(limit.bounded_signal)[0].removesuffix(' temperature')} limit"
        shape = "D" if span[0] == span[1] else "--"
        for level in limit.levels:
            axes.plot(span, [level, level], shape, color=RED if is_broken else INK, linewidth=1.1,
                      markerfacecolor="none", markersize=5, clip_on=False,
                      label=f"{text}, failed" if is_broken else text)
