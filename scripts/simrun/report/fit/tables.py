"""A cell's errors, and the values and the fragment of any fit."""

import math

from ...fit import Estimate, Fit
from ..markup import Html, folded, note, table, tag
from ..section import Parts
from ..units import significant
from ..wording import Amount

USES = {False: "fitted", True: "held out"}


def use_of(held_out: bool) -> Html:
    return tag("span", USES[held_out], class_="whole")


def fixed(value: float, decimals: int) -> Amount:
    return Amount("–" if math.isnan(value) else f"{value:z.{decimals}f}")


def errors(fit: Fit) -> Parts:
    yield table(
        ["File", "Discharge", "Use", "Ambient (°C)", "From (%)", "Charge (Ah)", "RMS (mV)",
         "By rows (mV)", "Worst (mV)", "RMS (K)", "Worst (K)"],
        [[each.file, each.number, use_of(each.held_out),
          fixed(each.ambient_temp_c, 1), fixed(each.start_percent, 1),
          significant(each.columns["drawn_ah"].max()),
          *(fixed(1000 * each.errors[f"{kind}_voltage_v"], 1)
            for kind in ("rms", "row_rms", "worst")),
          *(fixed(each.errors[f"{kind}_temp_k"], 2) for kind in ("rms", "worst"))]
         for each in fit.discharges])
    yield note("The simulator replayed each measured current. RMS is over time; "
               "by rows, it gives more weight to where the log is dense.")


def is_determined(estimate: Estimate) -> bool:
    return estimate.verdict.startswith("fitted")


def estimates(fit: Fit) -> Parts:
    fitted_first = sorted(fit.estimates.items(), key=lambda pair: not is_determined(pair[1]))
    yield table(["Key", "Value", "What the logs say"],
                [[tag("code", key), significant(estimate.value), estimate.verdict]
                 for key, estimate in fitted_first])


def fragment(fit: Fit) -> Parts:
    yield folded(f"As simrun {fit.simrun_version} wrote it", tag("pre", fit.scenario_text))
