"""The run's summary."""

import math
from collections.abc import Iterable

from ...run import Run
from ..markup import folded, note, table, tag
from ..section import Parts
from ..units import result
from ..wording import title_and_unit

ORDER = ("duration_s", "distance_m", "energy_used_j", "energy_j", "final_soc_percent",
         "route_time_s", "min_voltage_v", "max_current_a", "max_motor_temp_c",
         "max_battery_temp_c", "battery_empty_s", "final_x_m", "final_y_m")


def in_order(keys: Iterable[str]) -> list[str]:
    return sorted(keys, key=lambda key: (ORDER.index(key) if key in ORDER else len(ORDER), key))


def without_doubles(keys: list[str]) -> list[str]:
    """Without a charger, the net energy is the energy used, and need not be listed twice."""
    return [key for key in keys if key != "energy_j" or "charged_j" in keys]


def results_of(run: Run) -> dict[str, float]:
    """The keys of the summary that have a value, and `energy_used_j`."""
    results = {key: value for key, value in run.summary.items() if not math.isnan(value)}
    if "energy_j" in results:
        # What a charger has put in is subtracted from energy_j, and was spent as well.
        results["energy_used_j"] = results["energy_j"] + results.get("charged_j", 0)
    return results


def parts(run: Run) -> Parts:
    if not run.summary:
        return
    unset = [key for key in in_order(run.summary) if math.isnan(run.summary[key])]
    rows = [[title_and_unit(key)[0], result(key, run.summary[key]), tag("code", key)]
            for key in in_order(run.summary) if key not in unset]
    yield folded(f"All {len(rows)} results, with their names for checks",
                 table(["Result", "Value", "Key"], rows, may_fold=False),
                 note(f"These never happened, or do not apply: {', '.join(unset)}.") if unset
                 else "")
