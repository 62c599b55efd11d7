"""How well a fitted model follows the measurements, in a few sentences and tiles."""

import numpy as np

from ...fit import Fit
from ..markup import Html, Tile, banner, tiles
from ..section import Parts
from ..units import quantity
from ..wording import counted
from .tables import USES, is_determined


def fit_banner(fitted: str, held_out: str | None, noun: str) -> Html:
    if held_out:
        return banner("good", "Fitted", f"{fitted} {held_out}")
    return banner("unsure", "Fitted", f"{fitted} No {noun} was held out, so this does not show how "
                  "well it predicts others.")


def determined(fit: Fit) -> Tile:
    count = sum(map(is_determined, fit.estimates.values()))
    return Tile("Values well determined", f"{count} of {len(fit.estimates)}")


def of_cell(fit: Fit) -> Parts:
    errors_mv = {use: [1000 * each.errors["rms_voltage_v"] for each in fit.discharges
                       if each.held_out == held_out] for held_out, use in USES.items()}
    worst = {use: quantity(np.max(errors), "mV") for use, errors in errors_mv.items() if errors}
    counts = {use: counted(len(errors), "discharge") for use, errors in errors_mv.items()}
    yield fit_banner(
        f"The model was fitted to {counts['fitted']}, and its RMS error in voltage is at most "
        f"{worst['fitted']}.",
        f"On {counts['held out']} that it has not seen, that is at most {worst['held out']}."
        if "held out" in worst else None, "discharge")
    shown = [Tile("Capacity", quantity(fit.scenario["cell"]["capacity_ah"], "Ah")),
             *(Tile(f"Voltage error, {use}", error, "RMS, worst discharge")
               for use, error in worst.items())]
    worst_k = np.fmax.reduce([each.errors["rms_temp_k"] for each in fit.discharges])
    if np.isfinite(worst_k):
        shown.append(Tile("Temperature error", quantity(worst_k, "K"), "RMS, worst discharge"))
    yield tiles([*shown, determined(fit)])


def of_vehicle(fit: Fit) -> Parts:
    percents = {use: [trip.energy_error_percent for trip in fit.trips if trip.held_out == held_out
                      and np.isfinite(trip.energy_error_percent)] for held_out, use in USES.items()}
    means = {use: f"{np.mean(np.abs(each)):.1f} %" for use, each in percents.items() if each}
    counts = {use: counted(len(each), "trip") for use, each in percents.items()}
    yield fit_banner(
        f"The model was fitted to {counts['fitted']}, and its mean error in energy is "
        f"{means['fitted']}." if "fitted" in means else "No trip's energy can be compared.",
        f"On {counts['held out']} that it has not seen, that is {means['held out']}."
        if "held out" in means else None, "trip")
    shown = [Tile(f"Mean error in energy, {use}", mean, f"bias {np.mean(percents[use]):+.1f} %")
             for use, mean in means.items()]
    if errors := [error for each in percents.values() for error in each]:
        shown.append(Tile("Worst trip", f"{errors[np.argmax(np.abs(errors))]:+.1f} %"))
    yield tiles([*shown, determined(fit)])
