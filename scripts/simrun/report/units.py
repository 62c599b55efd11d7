"""Values in everyday units and three significant digits, as the terminal gives them."""

import math

from .wording import SYMBOLS, Amount, title_and_unit

NEGLIGIBLE = 1e-6  # A smaller result, in any of simrun's units, is what rounding left of a zero.
# For each unit, the everyday ones: the least value that takes it, its size and its symbol.
SCALES = {
    "J": ((3.6e9, 3.6e9, "MWh"), (3.6e6, 3.6e6, "kWh"), (360, 3600, "Wh")),
    "Wh": ((1e6, 1e6, "MWh"), (1e3, 1e3, "kWh")),
    "W": ((1e6, 1e6, "MW"), (1e3, 1e3, "kW")),
    "m": ((1e3, 1e3, "km"),),
    "s": ((10800, 3600, "h"), (1800, 60, "min")),
}


def scale_of(largest: float, unit: str) -> tuple[float, str]:
    """The size and the symbol of the unit that suits values up to `largest`."""
    reach = abs(largest) / 0.9995  # so that 999.9 m become 1.00 km
    return next(((size, symbol) for least, size, symbol in SCALES.get(unit, ())
                 if reach >= least), (1, SYMBOLS.get(unit, unit)))


def significant(value: float) -> Amount:
    """Three digits, with their trailing zeros. A larger number keeps all its whole digits."""
    if not math.isfinite(value) or value == 0:
        return Amount("–" if math.isnan(value) else f"{value:zg}")
    exponent = int(f"{value:.2e}".partition("e")[2])
    return Amount(f"{value:,.{max(0, 2 - exponent)}f}" if -5 < exponent < 9 else f"{value:.2e}")


def rough(value: float) -> Amount:
    """As `significant`, but what rounding left of a zero is not spelled out."""
    return Amount("≈ 0") if 0 < abs(value) < NEGLIGIBLE else significant(value)


def duration(seconds: float) -> Amount:
    """Such as 22.1 s, 32 min 44 s or 8 h 0 min."""
    if seconds < 0:
        return Amount(f"-{duration(-seconds)}")
    if not 59.5 <= seconds < 1e12:
        return Amount("≈ 0 s" if 0 < seconds < NEGLIGIBLE else f"{seconds:z.3g} s")
    minutes, whole_s = divmod(int(seconds + 0.5), 60)
    return Amount(f"{minutes} min {whole_s} s" if minutes < 60
                  else f"{minutes // 60:,} h {minutes % 60} min")


def moment(seconds: float) -> Amount:
    """A time to the tick, such as 6 h 32 min 7.26 s, by which to find it in a plot."""
    minutes, hundredths = divmod(round(100 * seconds), 6000)
    hours = f"{minutes // 60:,} h " * (minutes >= 60)
    return Amount(hours + f"{minutes % 60} min " * (minutes > 0) + f"{hundredths / 100:g} s")


def quantity(value: float, unit: str) -> Amount:
    """Such as 1.19 kWh. A whole number without a unit is a count."""
    if math.isnan(value):
        return Amount("–")
    if math.isinf(value):
        return Amount("infinite")
    if unit == "s":
        return duration(value)
    if not unit:
        return Amount(f"{value:z,.0f}") if abs(value) < 1e9 and value % 1 == 0 else rough(value)
    size, symbol = scale_of(value, unit)
    return Amount(f"{rough(value / size)} {symbol}")


def result(key: str, value: float) -> Amount:
    """A value of the summary, whose key ends in its unit."""
    return quantity(value, title_and_unit(key)[1])
