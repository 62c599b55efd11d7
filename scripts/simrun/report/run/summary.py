"""The run's summary."""

import math
from collections.abc import Iterable

from ...run import Run
from ..markup import note, tiles
from ..section import Parts
from ..wording import number, tile
from . import energy

ORDER = ("duration_s", "distance_m", "energy_j", "final_soc_percent", "route_time_s",
         "min_voltage_v", "max_current_a", "max_motor_temp_c", "max_battery_temp_c",
         "battery_empty_s", "final_x_m", "final_y_m")


def in_order(keys: Iterable[str]) -> list[str]:
    return sorted(keys, key=lambda key: (ORDER.index(key) if key in ORDER else len(ORDER), key))


def parts(run: Run) -> Parts:
    if run.summary:
        yield tiles(tile(key, run.summary[key])
                    for key in in_order(set(run.summary) - energy.keys_shown(run)))
    settings = run.scenario.get("log", {})
    cuts = [f"only some {what}" for what in ("signals", "messages") if what in settings]
    if run.rows < run.ticks:
        cuts.append(f"a row every {number(settings.get('every_s', math.nan))} s")
    if cuts:
        yield note(f"The log keeps {', '.join(cuts)}, and figures show no more than that. "
                   "The summary and the checks saw every tick.")
