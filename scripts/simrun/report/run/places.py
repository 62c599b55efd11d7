"""What a log gives in latitude and longitude, on the plane of x and y."""

from dataclasses import dataclass

import numpy as np

from ...log import Array, as_text
from ...run import Run
from .changes import blocks, differs

EQUATOR_RADIUS_M, FLATTENING = 6378137.0, 1 / 298.257223563  # WGS84
REACH_M = 100e3  # a mission refuses stations beyond it
MAX_FIXES = 500
IN_STOP = 2  # of MissionStatus.state

Origin = tuple[float, float, float]  # latitude, longitude and altitude


@dataclass(frozen=True)
class Station:
    name: str
    x_m: float
    y_m: float
    is_reached: bool
    is_charger: bool = False


def earth_centred(latitude: Array, longitude: Array, altitude_m: float) -> Array:
    north, east = np.radians(latitude), np.radians(longitude)
    squash = (1 - FLATTENING) ** 2
    normal_m = EQUATOR_RADIUS_M / np.sqrt(1 - (1 - squash) * np.sin(north) ** 2)
    from_axis_m = (normal_m + altitude_m) * np.cos(north)
    return np.column_stack([from_axis_m * np.cos(east), from_axis_m * np.sin(east),
                            (normal_m * squash + altitude_m) * np.sin(north)])


def on_plane(latitude: Array, longitude: Array, origin: Origin) -> Array:
    """Rows of east and north, on the plane that touches the origin; NaN if out of reach."""
    offsets_m = (earth_centred(latitude, longitude, origin[2])
                 - earth_centred(np.array(origin[0]), np.array(origin[1]), origin[2]))
    north, east = np.radians(origin[:2])
    axes = np.array([[-np.sin(east), np.cos(east), 0],
                     [-np.sin(north) * np.cos(east), -np.sin(north) * np.sin(east), np.cos(north)]])
    is_near = np.linalg.norm(offsets_m, axis=1, keepdims=True) <= REACH_M
    return np.where(is_near, offsets_m @ axes.T, np.nan)


def origin_of(run: Run) -> Origin:
    """[site], or else the first station, or else 0° N, 0° E."""
    if site := run.scenario.get("site"):
        return site.get("latitude", 0), site.get("longitude", 0), site.get("altitude", 0)
    for block in blocks(run, "MissionCommand"):
        for first in block["stations"][block["num_stations"] > 0, 0]["position"]:
            return first["latitude"], first["longitude"], first["altitude"]
    return 0, 0, 0


def stations_of(run: Run) -> list[Station]:
    """Each once. Those driven to stand where the run put them; the others are projected."""
    found: dict[tuple[bytes, float, float], Station] = {}
    origin = origin_of(run)
    for block in blocks(run, "MissionCommand"):
        listed = block["stations"]
        listed = listed[np.arange(listed.shape[1]) < block["num_stations"][:, None]]
        latitude, longitude = listed["position"]["latitude"], listed["position"]["longitude"]
        points = on_plane(latitude, longitude, origin).tolist()
        for key, (x_m, y_m) in zip(zip(listed["name"], latitude, longitude), points):
            found[key] = Station(as_text(key[0]), x_m, y_m, False)
    for block in blocks(run, "MissionStatus"):
        block = block[np.isfinite(block["stop_x_m"])]
        for row in block[differs(block["state"], block["next_stop"])]:
            stop = row["next_stop"]
            key = stop["name"], stop["position"]["latitude"], stop["position"]["longitude"]
            is_reached = row["state"] == IN_STOP or (key in found and found[key].is_reached)
            found[key] = Station(as_text(key[0]), row["stop_x_m"], row["stop_y_m"], is_reached)
    return [station for station in found.values() if np.isfinite(station.x_m)]


def places_of(run: Run) -> list[Station]:
    """A shift's places, where the scenario begins with them."""
    found = []
    for name, place in run.scenario.get("places", {}).items():
        x_m, y_m = place.get("x", np.nan), place.get("y", np.nan)
        if "latitude" in place:
            (x_m, y_m), = on_plane(np.array([place["latitude"]]), np.array([place["longitude"]]),
                                   origin_of(run))
        found.append(Station(name, x_m, y_m, True,
                             name == run.scenario.get("charger", {}).get("at")))
    return [place for place in found if np.isfinite(place.x_m)]


def stations_at(legs: Array, stations: list[Station]) -> list[Station | None]:
    """The station that each RouteLeg led to, if any. Nodes are rounded to single precision."""
    at = {(np.float32(station.x_m), np.float32(station.y_m)): station for station in stations}
    targets = (legs[name].astype(np.float32) for name in ("target_x_m", "target_y_m"))
    return [at.get((x, y)) for x, y in zip(*targets)] if at else [None] * len(legs)


def noisy_fixes(run: Run) -> Array:
    """Evenly chosen GPS fixes. Exact ones would only cover the path."""
    count = run.message_count("SensorBoardGPSInfo")
    is_noisy = run.scenario.get("gps", {}).get("position_noise_m") or any(
        event.get("key") == "gps.position_noise_m" for event in run.scenario.get("event", []))
    if not count or not is_noisy:
        return np.empty((0, 2))
    fixes = run.messages("SensorBoardGPSInfo", slice(0, count, -(-count // MAX_FIXES)))
    fixes = fixes[fixes["fix_quality"] > 0]
    return on_plane(fixes["latitude"], fixes["longitude"], origin_of(run))
