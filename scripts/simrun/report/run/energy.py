"""Where the pack's energy went, for a run with a drivetrain."""

import math

import numpy as np

from ...run import Run
from ..drawing import BLUE, GREEN, INK, new_figure
from ..markup import folded, note, table
from ..section import Chart, Parts
from ..thinning import drawable
from ..units import quantity, scale_of
from .summary import results_of

J_PER_WH = 3600
LEAST_SHARE = 0.0005  # A smaller term gets no bar.
TERMS = {"rolling_j": "Rolling", "air_j": "Air", "slope_j": "Slope", "kinetic_j": "Kinetic",
         "brakes_j": "Brakes", "drive_loss_j": "Drive losses", "auxiliary_j": "Auxiliary"}
# A summary has these only if its scenario uses them.
FURTHER_TERMS = {"linear_drag_j": "Linear drag", "skid_j": "Skidding",
                 "copper_loss_j": "Copper losses", "climate_j": "Heating and cooling",
                 "extra_load_j": "Extra loads"}


def parts(run: Run) -> Parts:
    summary = run.summary
    if not {*TERMS, "battery_loss_j"} <= set(summary):
        return
    terms_wh = {title: summary[key] / J_PER_WH
                for key, title in (TERMS | FURTHER_TERMS).items() if key in summary}
    spent_wh = sum(max(wh, 0) for wh in terms_wh.values()) or math.nan
    if math.isfinite(spent_wh):
        yield chart(terms_wh, spent_wh)
    pack_wh = results_of(run).get("energy_used_j", math.nan) / J_PER_WH
    distance_km = summary["distance_m"] / 1000 or math.nan
    source = "From the pack and the charger" if summary.get("charged_j") else "From the pack"
    rows = terms_wh | {"Closing error": pack_wh - sum(terms_wh.values()), source: pack_wh}
    # These keep six digits, so that they can be seen to add up.
    yield folded("The balance in figures", table(
        ["Term", "Energy (Wh)", "Wh/km"],
        ([title, round(wh, 6), round(round(wh, 6) / distance_km, 6)] for title, wh in rows.items()),
        may_fold=False))
    range_km = summary.get("range_km", math.nan)
    yield note(f"A further {quantity(summary['battery_loss_j'], 'J')} heated the cells."
               + f" Driven in the same way, a full pack would last {quantity(range_km, 'km')}."
               * math.isfinite(range_km))


def chart(terms_wh: dict[str, float], spent_wh: float) -> Chart:
    shown = {title: wh for title, wh in sorted(terms_wh.items(), key=lambda term: -term[1])
             if abs(wh) >= LEAST_SHARE * spent_wh}
    size_wh, unit = scale_of(max(abs(wh) for wh in shown.values()), "Wh")
    axes = new_figure(0.6 + 0.3 * len(shown)).add_subplot(xlabel=f"Energy ({unit})")
    values = drawable(np.array(list(shown.values())))
    bars = axes.barh(list(shown), values / size_wh, 0.7,
                     color=[GREEN if wh < 0 else BLUE for wh in values])
    axes.bar_label(bars, [f"{quantity(wh, 'Wh')}, {100 * wh / spent_wh:z.1f} %" for wh in values],
                   padding=4)
    axes.axvline(0, color=INK, linewidth=0.8)
    axes.invert_yaxis()
    axes.margins(x=0.25)
    axes.grid(False, axis="y")
    return Chart("energy", axes.figure, "Each term, with its share of all that was spent."
                 + " A negative one gave energy, as a descent does." * bool((values < 0).any()))
