"""Names, units and numbers as a reader sees them."""

import math
import re
from collections.abc import Sequence
from numbers import Integral

# Summary keys carry no unit in a run's log, but their names end in one.
UNIT_OF_SUFFIX = {
    "_rad_s": "rad/s", "_per_s": "1/s", "_s": "s", "_m": "m", "_mps": "m/s", "_j": "J",
    "_wh": "Wh", "_w": "W", "_v": "V", "_a": "A", "_ah": "Ah", "_c": "°C", "_percent": "%",
    "_rpm": "rpm", "_rad": "rad", "_n": "N", "_nm": "N m", "_kg": "kg", "_ohm": "Ω",
    "_mps2": "m/s²", "_km": "km",
}
SYMBOLS = {"degC": "°C", "ohm": "Ω"}
WHOLE_NAMES = {
    "wh_per_km": ("Consumption", "Wh/km"), "pack_wh": ("Pack energy", "Wh"),
    "pack_kg": ("Pack mass", "kg"), "charging_s": ("Time charging", "s"),
    "working_percent": ("Time working", "%"), "charged_j": ("Energy charged", "J"),
    "energy_j": ("Net energy from pack", "J"),
    "battery_empty_s": ("Pack empty at", "s"), "overheated_s": ("Overheated at", "s"),
}
WORDS = {"soc": "charge", "temp": "temperature", "rms": "RMS", "ocv": "open-circuit voltage",
         "min": "lowest", "max": "highest"}
# What a run can pass in spite of, by the key that says when it happened.
MISHAPS = {"battery_empty_s": "The pack ran out", "overheated_s": "The vehicle overheated",
           "mission_error_s": "The mission had an error",
           "health_error_s": "The health monitor reported an error"}
UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Amount(str):
    """A number that has been put into words. A table aligns it as a number."""


def printable(text: str) -> str:
    """Without what XML forbids, or a file name that is not UTF-8 brings along."""
    return UNPRINTABLE.sub("\ufffd", text)


def shortened(text: str, letters: int = 40) -> str:
    """For figures, where room is short. The end of a key or a path says the most."""
    return printable(text if len(text) <= letters else "…" + text[1 - letters:])


def number(value: float) -> str:
    if isinstance(value, Integral):
        return str(value)
    if math.isnan(value):
        return "–"
    return f"{value:.0f}" if 1e5 <= abs(value) < 1e12 else f"{value + 0.0:.6g}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def in_a_row(items: Sequence[str], most: int = 3) -> str:
    """Such as "a, b and c", or "a, b, c and 4 more". One more is named too."""
    named = [*items[:most], f"{len(items) - most:,} more"] if len(items) > most + 1 else items
    return " and ".join(filter(None, [", ".join(named[:-1]), *named[-1:]]))


def title_and_unit(name: str) -> tuple[str, str]:
    """("Highest motor temperature", "°C") for max_motor_temp_c."""
    if name in WHOLE_NAMES:
        return WHOLE_NAMES[name]
    suffix = next((suffix for suffix in UNIT_OF_SUFFIX if name.endswith(suffix)), "")
    title = " ".join(WORDS.get(word, word) for word in name.removesuffix(suffix).split("_"))
    return title[:1].upper() + title[1:], UNIT_OF_SUFFIX.get(suffix, "")


def with_unit(title: str, unit: str) -> str:
    return f"{title} ({SYMBOLS.get(unit, unit)})" if unit else title


def label(name: str, unit: str = "") -> str:
    title, implied_unit = title_and_unit(name)
    return with_unit(title, unit or implied_unit)
