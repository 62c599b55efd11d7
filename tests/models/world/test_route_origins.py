"""What a route's file decides for a whole scenario, in runs and in sweeps."""
import tomllib

import pytest

from driving import IDEAL, MASS, Run, event, toml, write

FILES = {
    "north.csv": "lat,lon\n45.001,13\n45.002,13\n",
    "east.csv": "lat,lon\n45.01,13\n45.01,13.001\n",
    "along_x.csv": "x,y\n0,0\n50,0\n",
    "along_y.csv": "x,y\n0,0\n0,50\n",
    "up.csv": "x,y,z\n0,0,0\n50,0,2\n",
    "down.csv": "x,y,z\n0,0,2\n50,0,0\n",
}


@pytest.fixture(autouse=True)
def files(simrun):
    for name, text in FILES.items():
        simrun.write(name, text)


def route(file, at_s=0, **fields):
    return event("AutoDriveCommand", at_s, file=file, **fields)


@pytest.mark.parametrize("tables, key, values", [
    ("site = { latitude = 45, longitude = 13 }\n", "site.latitude", [45, 45.01]),
    ("", "event[0].file", ["north.csv", "east.csv"]),
    ("", "event[0].file", ["along_x.csv", "along_y.csv"]),
    ("", "event[0].file", ["along_x.csv", "north.csv"]),
    ("vehicle.mps_per_rpm = 0.005\n", "event[0].file", ["north.csv", "along_x.csv"]),
])
def test_each_case_of_a_sweep_replays_from_its_own_start(simrun, tables, key, values):
    vary = f'[sweep.vary]\n"{key}" = {toml(values)}\n'
    simrun("sweep", write(simrun, 3, IDEAL, tables, route("north.csv"), vary), "-o", "s.h5")
    for case in ([], ["--case", "0"], ["--case", "1"]):
        simrun("replay", "s.h5", *case)
    stored = tomllib.loads(simrun.open("s.h5")["scenario"][()].decode())
    assert "x_m" not in stored.get("vehicle", {}) and ("site" in stored) == ("site" in tables)
    assert stored["motor"]["max_rpm"] == 6000  # other defaults are still written out


def test_the_origin_is_the_first_place_in_time(simrun):
    station = dict(name="Late", position=dict(latitude=45.1, longitude=13))
    late = event("MissionCommand", 2, action="START", stations=[station])
    run = Run(simrun, 1, IDEAL, late, route("east.csv", 1), route("north.csv", 0.5))
    assert run["MissionStatus"]["telemetry"]["position"]["latitude"][0] == 45.001
    assert (run.x_m[0], run.y_m[0]) == (0, 0)


@pytest.mark.parametrize("other", ["down.csv", "along_x.csv"])
def test_routes_that_differ_only_in_elevation_need_their_own_names(simrun, other):
    twins = route("up.csv", route_name="a") + route(other, 1, route_name="a")
    assert "its own route_name" in simrun.refusal(write(simrun, 2, MASS, twins))


def test_each_name_has_its_own_slopes(simrun):
    run = Run(simrun, 3, MASS, "autopilot.arrival_radius_m = 10\n", route("up.csv"),
              route("down.csv", 1), route("up.csv", 2))
    assert run.incline_percent[[50, 150, 250]] == pytest.approx([4, -4, 4])
