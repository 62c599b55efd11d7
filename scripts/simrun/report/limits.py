"""The limits of a scenario's checks."""

from dataclasses import dataclass

from ..log import Log


@dataclass(frozen=True)
class Limit:
    signal: str
    summary: str
    levels: tuple[float, ...]
    from_s: float | None
    until_s: float | None

    @property
    def bounded_signal(self) -> str:
        """A limit on max_motor_temp_c is as much a line on motor_temp_c."""
        return self.signal or (self.summary[4:] if self.summary[:4] in ("max_", "min_") else "")


def limits_of(log: Log) -> list[Limit]:
    """One for each check, in order."""
    return [Limit(check.get("signal", ""), check.get("summary", ""),
                  tuple(float(check[key]) for key in ("min", "max", "equals") if key in check),
                  check.get("at_s", check.get("from_s")), check.get("at_s", check.get("until_s")))
            for check in log.scenario.get("expect", [])]
