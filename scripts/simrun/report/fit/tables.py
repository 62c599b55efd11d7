"""A cell's errors, and the values and the fragment of any fit."""

from ...fit import Fit
from ..markup import note, table, tag
from ..section import Parts


def errors(fit: Fit) -> Parts:
    yield table(
        ["File", "Discharge", "Use", "Ambient (°C)", "From (%)", "Charge (Ah)", "RMS (mV)",
         "By rows (mV)", "Worst (mV)", "RMS (K)", "Worst (K)"],
        [[each.file, each.number, "held out" if each.held_out else "fitted", each.ambient_temp_c,
          round(each.start_percent, 1), float(f"{each.columns['drawn_ah'].max():.4g}"),
          *(round(1000 * each.errors[f"{kind}_voltage_v"], 1)
            for kind in ("rms", "row_rms", "worst")),
          *(round(each.errors[f"{kind}_temp_k"], 2) for kind in ("rms", "worst"))]
         for each in fit.discharges])
    yield note("The simulator replayed each measured current. RMS is over time; "
               "by rows, it gives more weight to where the log is dense.")


def estimates(fit: Fit) -> Parts:
    yield table(["Key", "Value", "What the logs say"],
                [[tag("code", key), float(f"{estimate.value:.5g}"), estimate.verdict]
                 for key, estimate in fit.estimates.items()])


def fragment(fit: Fit) -> Parts:
    yield tag("details", tag("summary", f"As simrun {fit.simrun_version} wrote it"),
              tag("pre", fit.scenario_text))
