"""Where the pack's energy went, for a run with a drivetrain."""

import math

import numpy as np

from ...run import Run
from ..drawing import BLUE, GREEN, INK, new_figure
from ..markup import note, table, tiles
from ..section import Chart, Parts
from ..thinning import drawable
from ..wording import number, tile

J_PER_WH = 3600
TERMS = {"rolling_j": "Rolling", "air_j": "Air", "slope_j": "Slope", "kinetic_j": "Kinetic",
         "brakes_j": "Brakes", "drive_loss_j": "Drive losses", "auxiliary_j": "Auxiliary"}
# A summary has these only if its scenario uses them.
FURTHER_TERMS = {"linear_drag_j": "Linear drag", "skid_j": "Skidding",
                 "copper_loss_j": "Copper losses", "climate_j": "Heating and cooling",
                 "extra_load_j": "Extra loads"}
HEADLINES = ("wh_per_km", "range_km", "balance_error_percent")


def keys_shown(run: Run) -> set[str]:
    """The summary's keys that this section presents; none without a drivetrain."""
    keys = {*TERMS, *HEADLINES, "battery_loss_j"}
    return keys | set(FURTHER_TERMS) if keys <= set(run.summary) else set()


def parts(run: Run) -> Parts:
    if not keys_shown(run):
        return
    summary = run.summary
    yield tiles(tile(key, summary[key]) for key in HEADLINES)
    terms_wh = {title: summary[key] / J_PER_WH
                for key, title in (TERMS | FURTHER_TERMS).items() if key in summary}
    spent_wh = sum(max(wh, 0) for wh in terms_wh.values()) or math.nan
    if math.isfinite(spent_wh):
        yield chart(terms_wh, spent_wh)
    # What a charger has put in is subtracted from energy_j, and was spent as well.
    pack_wh = (summary["energy_j"] + summary.get("charged_j", 0)) / J_PER_WH
    distance_km = summary["distance_m"] / 1000 or math.nan
    source = "From the pack and the charger" if summary.get("charged_j") else "From the pack"
    rows = terms_wh | {"Closing error": pack_wh - sum(terms_wh.values()), source: pack_wh}
    yield table(["Term", "Energy (Wh)", "Wh/km"],
                ([title, wh, wh / distance_km] for title, wh in rows.items()))
    yield note(f"A further {number(summary['battery_loss_j'] / J_PER_WH)} Wh heated the cells. "
               "The range is that of a full pack, driven in the same way.")


def chart(terms_wh: dict[str, float], spent_wh: float) -> Chart:
    axes = new_figure(0.5 + 0.3 * len(terms_wh)).add_subplot(xlabel="Energy (Wh)")
    values = drawable(np.array(list(terms_wh.values())))
    colours = [GREEN if wh < 0 else BLUE for wh in values]
    bars = axes.barh(list(terms_wh), values, 0.7, color=colours)
    axes.bar_label(bars, [f"{100 * wh / spent_wh:z.1f} %" for wh in values], padding=4)
    axes.axvline(0, color=INK, linewidth=0.8)
    axes.invert_yaxis()
    axes.margins(x=0.1)
    axes.grid(False, axis="y")
    return Chart("energy", axes.figure, "Each term, with its share of all that was spent. "
                 "A negative one gave energy, as a descent does.")
