"""Routes from GPX and CSV files."""
import math
import random
from pathlib import Path

import numpy
import pytest

VEHICLES = Path(__file__).resolve().parents[3] / "scenarios/vehicles"
MASS = f'extends = "{VEHICLES}/delivery_robot.toml"\nautopilot.arrival_radius_m = 0.1\n'


def scenario(simrun, content, head="", name="route.txt", tail=""):
    simrun.write(name, content)
    return simrun.write("r.toml", f'{head}duration_s = 3000\nstop = [{{ when = "route_time_s" }}]\n'
                        f'[[event]]\nsend = "AutoDriveCommand"\nfile = "{name}"\n{tail}')


def targets(log):
    legs = log["messages/RouteLeg"][:]
    assert legs["reached"].all()
    return numpy.column_stack([legs["target_x_m"], legs["target_y_m"]])


def climb_m(log):
    """The height gained, from the slope along the heading and the signed speed of each step."""
    signals = log["signals"]
    return numpy.sum(signals["incline_percent"][:] / 100 * signals["speed_mps"][:]) * 0.01


def points(tag):
    return f'<{tag} lat="0" lon="0"/><{tag} lat="-0.001" lon="0.002"><ele/></{tag}>'


TRACK = f"<trk><trkseg>{points('trkpt')}</trkseg></trk>"


@pytest.mark.parametrize("content", [
    f'<gpx><wpt lat="5" lon="5"/>{TRACK}</gpx>', f"<gpx><rte>{points('rtept')}</rte></gpx>",
    f"<g:gpx xmlns:g='g'>{points('g:wpt')}</g:gpx>", f"<gpx>{TRACK}</gpx>".encode("utf-16"),
    "Longitude,Latitude\n0,0\n0.002,-0.001\n", "\ufefflat;lon\r\n0;0\r\n-0,001;0,002\r\n",
    "Latitude (deg),Longitude (deg)\n0,0\n-0.001,0.002\n", "x_m,y_m\n0,0\n222.639,-110.574\n",
    "x (km),y (km)\n0,0\n0.222639,-0.110574\n"])
def test_each_form_gives_the_nodes_that_geographiclib_does(simrun, content):
    log = simrun.log(scenario(simrun, content))
    assert targets(log) == pytest.approx(numpy.array([[0, 0], [222.639, -110.574]]), abs=2e-5)
    (simrun.folder / "route.txt").unlink()
    simrun("replay", "out.h5")


@pytest.mark.parametrize("head", ["site = { latitude = -0.001, longitude = 0.002 }\n", ""])
def test_the_vehicle_starts_on_the_first_point_facing_the_second(simrun, head):
    signals = simrun.log(scenario(simrun, f"<gpx>{TRACK}</gpx>", head))["signals"]
    assert signals["x_m"][0] == pytest.approx(-222.639 if head else 0, abs=1e-3)
    assert signals["heading_rad"][0] == pytest.approx(math.atan2(-110.574, 222.639), abs=1e-5)


def test_a_given_start_is_kept(simrun):
    summary = simrun.summary(scenario(simrun, "x,y\n30,0\n40,0\n", "vehicle.x_m = 0\n"))
    assert summary["distance_m"] == pytest.approx(40, abs=0.1)


def test_a_loop_with_repeated_points_is_driven_all_round(simrun):
    log = simrun.log(scenario(simrun, "x,y\n0,0\n0,0\n30,0\n30,40\n30,40\n30,40\n0,0\n"))
    assert len(targets(log)) == 7
    assert log["summary"].attrs["distance_m"] == pytest.approx(120, abs=0.5)


def test_elevation_gives_the_slope_of_each_leg_even_in_reverse(simrun):
    log = simrun.log(scenario(simrun, "x,y,z\n0,0,0\n50,0,\n100,0,5\n200,0,3\n150,0,4\n", MASS))
    slopes = log["messages/Slope"][:]
    assert list(slopes["incline_percent"][:2]) == [5, -2] and not slopes["is_active"][-1]
    assert climb_m(log) == pytest.approx(4, abs=0.05)


@pytest.mark.parametrize("seed", range(4))
def test_noisy_elevation_is_smoothed_and_keeps_the_net_climb(simrun, seed):
    dice = random.Random(seed)
    xs = sorted(dice.randrange(400) for _ in range(150))
    rows = [(x, round(0.02 * x + dice.uniform(-2, 2), 2)) for x in xs]
    text = "x,y,elevation\n" + "".join(f"{x},0,{z}\n" for x, z in rows)
    log = simrun.log(scenario(simrun, text, MASS))
    assert abs(log["messages/Slope"]["incline_percent"]).max() <= 15
    assert climb_m(log) == pytest.approx(rows[-1][1] - rows[0][1], abs=0.15)


def test_a_route_that_replaces_another_has_its_own_slopes(simrun):
    simrun.write("b.csv", "x,y,z\n50,0,0\n150,0,-3\n")
    second = '[[event]]\nat_s = 5\nsend = "AutoDriveCommand"\nfile = "b.csv"\n'
    log = simrun.log(scenario(simrun, "x,y,z\n0,0,0\n100,0,4\n", MASS, tail=second))
    assert list(log["messages/Slope"]["incline_percent"]) == [4, 0, -3, 0]


@pytest.mark.parametrize("vehicle", [None, "shuttle"])
def test_a_recorded_track_is_driven_to_its_end(simrun, shared, vehicle):
    text = (shared / "data/routes/around-visnjan-with-car.gpx").read_text()
    head = f'extends = "{VEHICLES}/{vehicle}.toml"\n' if vehicle else ""
    log = simrun.log(scenario(simrun, text, head))
    assert len(targets(log)) == text.count("<trkpt")


@pytest.mark.parametrize("content, cause", [
    ("<gpx>\n<trk>", ":2: not valid XML"), ("<svg/>", "svg"), ("<gpx/>", "no track"),
    ('<gpx>\n<wpt lat="91" lon="0"/></gpx>', ":2: lat must be"),
    ('<gpx><wpt lat="nan" lon="0"/></gpx>', "lat must be"),
    ('<gpx><wpt lat="1"/></gpx>', "needs lon"), ("a,b\n1,2\n", "x and y"),
    ("lat,lon\n45,15\n-45,15\n", "point 2"), ("x,y\n0,1e30\n", "is not from")])
def test_a_bad_file_is_refused(simrun, content, cause):
    message = simrun.refusal(scenario(simrun, content))
    assert "route.txt" in message and cause in message
