"""The file that `simrun fit` writes beside its fragment."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .errors import InputError
from .log import DAMAGE, Array, Log, as_text

COLUMNS = ("time_s", "current_a", "drawn_ah", "measured_voltage_v", "model_voltage_v",
           "measured_temp_c", "model_temp_c")
TRIP_COLUMNS = ("time_s", "speed_mps", "measured_power_w", "model_energy_j")


@dataclass(frozen=True)
class Discharge:
    file: str
    number: int
    held_out: bool
    ambient_temp_c: float
    errors: dict[str, float]
    columns: dict[str, Array]
    start_percent: float = 100.0


@dataclass(frozen=True)
class Trip:
    file: str
    held_out: bool
    distance_m: float
    measured_energy_j: float
    energy_error_percent: float
    rms_power_error_w: float
    columns: dict[str, Array]

    @property
    def model_energy_j(self) -> float:
        return float(self.columns["model_energy_j"][-1])


@dataclass(frozen=True)
class Estimate:
    value: float
    verdict: str


class Fit(Log):
    """Its `scenario` is the fragment. A cell's fit has `discharges`, and a vehicle's `trips`."""

    @cached_property
    def discharges(self) -> list[Discharge]:
        count = len(self._names("discharges"))
        return [self._discharge(f"discharges/{index}") for index in range(count)]

    @cached_property
    def trips(self) -> list[Trip]:
        return [self._trip(f"trips/{index}") for index in range(len(self._names("trips")))]

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        found = {key: self._attributes(f"estimates/{key}") for key in self._names("estimates")}
        return {key: Estimate(float(of["value"]), as_text(of["verdict"]))
                for key, of in found.items()}

    def _discharge(self, group: str) -> Discharge:
        of = self._attributes(group)
        errors = {name: float(of[name]) for name in of if name.endswith(("_v", "_k"))}
        return Discharge(as_text(of["file"]), int(of["number"]), bool(of["held_out"]),
                         float(of["ambient_temp_c"]), errors,
                         {name: self._read(f"{group}/{name}") for name in COLUMNS},
                         float(of.get("start_percent", 100)))

    def _trip(self, group: str) -> Trip:
        of = self._attributes(group)
        return Trip(as_text(of["file"]), bool(of["held_out"]), float(of["distance_m"]),
                    float(of["measured_energy_j"]), float(of["energy_error_percent"]),
                    float(of["rms_power_error_w"]),
                    {name: self._read(f"{group}/{name}") for name in TRIP_COLUMNS})

    def _attributes(self, group: str) -> dict[str, Any]:
        try:
            return dict(self.file[group].attrs)
        except DAMAGE as error:
            raise InputError(f"{self.path}: /{group} is damaged: {error}") from error
