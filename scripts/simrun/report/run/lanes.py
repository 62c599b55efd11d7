"""The state timeline. Each state has a named lane, so even the briefest needs no colour key."""

import numpy as np
from matplotlib.axes import Axes

from ...log import Array
from ..drawing import BLUE, GREY, ORANGE, RED
from ..thinning import BUCKETS
from ..wording import shortened
from .states import Track

COLOUR_OF_STATE = {
    **dict.fromkeys(("IDLE", "BOOT", "UNKNOWN", "Complete", "Replaced"), GREY),
    **dict.fromkeys(("OBSTACLE", "Outage", "WARNING", "ESTOP_RESET_NEEDED", "LostMotor"), ORANGE),
    **dict.fromkeys(("ERROR", "FATAL", "ERROR_LOCKOUT", "ESTOP_ACTIVE", "Missed"), RED),
}


def lane_count(tracks: list[Track]) -> int:
    return sum(1 + len(track.spans_s) for track in tracks)


def draw_tracks(axes: Axes, tracks: list[Track], unit_s: float) -> None:
    end = axes.get_xlim()[1]
    names: list[str] = []
    headings = []
    for track in tracks:
        headings.append(len(names))
        axes.axhline(len(names), color=GREY, linewidth=0.5)
        names.append(track.title)
        usual = ORANGE if track.title == "Message faults" else BLUE
        for state, spans_s in track.spans_s.items():
            axes.broken_barh(visible_bars(spans_s / unit_s, end), (len(names) - 0.36, 0.72),
                             facecolor=COLOUR_OF_STATE.get(state, usual))
            names.append(shortened(state))
    axes.set_yticks(range(len(names)), names, fontsize=8)
    labels = axes.get_yticklabels()
    for lane in headings:
        labels[lane].set_fontweight("bold")
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(length=0, pad=6, labelbottom=True)
    axes.spines[:].set_visible(False)


def visible_bars(spans: Array, end: float) -> list[tuple[float, float]]:
    """Starts and widths: none too thin to see, and those that then touch are joined."""
    least = 3 * end / BUCKETS
    starts = np.minimum(spans[:, 0], end - least)
    ends = np.maximum(spans[:, 1], starts + least)
    is_apart = starts[1:] > ends[:-1]
    starts, ends = starts[np.r_[True, is_apart]], ends[np.r_[is_apart, True]]
    return list(zip(starts.tolist(), (ends - starts).tolist()))
