"""MCAP, GeoJSON and GPX exports, against geometry and independent readers."""
import json
import math
import os
import resource
import shutil
import subprocess
from datetime import datetime
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from geographiclib.geodesic import Geodesic
from pytest import approx

from logs import edited, exported, run
from samples import SEQUENCE

ROOT = Path(__file__).resolve().parents[2]
NPM = ROOT / ".cache/npm"
SITE = ("site.latitude=47", "site.longitude=15", "site.altitude=350")
# Backwards at 2 m/s, while the nose turns left at 0.1 rad/s: a circle of 20 m about (0, -20).
CIRCLE = """name = 'A "tour" <&> \\ ß'
duration_s = 20
battery.resistance_ohm = 0.001
[[event]]
send = "Drive"
speed_mps = -2
yaw_rate_rad_s = 0.1
"""
GPX = {"": "http://www.topografix.com/GPX/1/1", "simrun": "urn:simrun:signals",
       "garmin": "http://www.garmin.com/xmlschemas/TrackPointExtension/v2"}


@pytest.fixture
def mcap(simrun):
    if not shutil.which("node") or not (NPM / "installed").exists():
        pytest.skip("npm's MCAP reader is absent; scripts/install-npm-packages installs it")

    def read(*arguments):
        simrun("export", *arguments, "-o", "out.mcap")
        return json.loads(subprocess.check_output(
            ["node", Path(__file__).with_name("read_mcap.cjs"), simrun.folder / "out.mcap"],
            env={**os.environ, "NODE_PATH": str(NPM / "node_modules")}))
    return read


def geojson(simrun, *arguments):
    simrun("export", *arguments, "-o", "out.geojson")
    [feature] = json.loads(simrun.read("out.geojson"), parse_constant=pytest.fail)["features"]
    assert feature["geometry"]["type"] == "LineString"
    return feature["geometry"]["coordinates"], feature["properties"]


def east_and_north_m(latitude, longitude):
    line = Geodesic.WGS84.Inverse(47, 15, latitude, longitude)
    bearing = math.radians(line["azi1"])
    return line["s12"] * math.sin(bearing), line["s12"] * math.cos(bearing)


def test_mcap_holds_the_run_as_ros_messages(simrun, mcap):
    file = mcap(run(simrun, "a.h5", CIRCLE, *SITE))
    log = simrun.open("a.h5")
    assert (file["profile"], file["about"]["digest"]) == ("ros2", log.attrs["digest"])
    assert file["chunks"] > 1
    assert {name: topic["type"] for name, topic in file["topics"].items()} == {
        "/odom": "nav_msgs/msg/Odometry", "/tf": "tf2_msgs/msg/TFMessage",
        "/pose": "geometry_msgs/msg/PoseStamped", "/fix": "sensor_msgs/msg/NavSatFix",
        "/battery_state": "sensor_msgs/msg/BatteryState", "/signals": "simrun_msgs/msg/Signals"}
    for topic in file["topics"].values():
        assert topic["times_ns"] == list(range(0, 20 * 10**9 + 1, 10**7))
    for name in set(log["signals"]) - {"time_s"}:
        values = [message[name] for message in file["topics"]["/signals"]["messages"]]
        assert values == list(log["signals"][name])

    at = {name: topic["messages"][1050] for name, topic in file["topics"].items()}
    odom, battery, fix = at["/odom"], at["/battery_state"], at["/fix"]
    [tf] = at["/tf"]["transforms"]
    place = dict(x=-20 * math.sin(1.05), y=20 * math.cos(1.05) - 20, z=0)
    header = {"stamp": {"sec": 10, "nanosec": 500_000_000}, "frame_id": "odom"}
    assert odom["header"] == tf["header"] == at["/pose"]["header"] == header
    assert odom["child_frame_id"] == tf["child_frame_id"] == "base_link"
    pose = at["/pose"]["pose"]
    assert pose["position"] == approx(place, abs=0.02)
    assert pose["orientation"] == approx(dict(x=0, y=0, z=math.sin(0.525), w=math.cos(0.525)))
    assert odom["pose"]["pose"] == pose
    assert tf["transform"] == {"translation": pose["position"], "rotation": pose["orientation"]}
    assert odom["twist"]["twist"]["linear"] == approx(dict(x=-2, y=0, z=0))
    assert odom["twist"]["twist"]["angular"] == approx(dict(x=0, y=0, z=0.1))
    assert battery["current"] == approx(-(0.1 + 1.863e-4 * 200 ** 1.6))
    assert battery["percentage"] == approx(log["signals/soc_percent"][1050] / 100)
    assert battery["voltage"] == approx(log["signals/voltage_v"][1050])
    assert (battery["power_supply_status"], battery["capacity"]) == (2, None)
    assert (fix["status"]["status"], fix["altitude"]) == (0, 350)
    assert east_and_north_m(fix["latitude"], fix["longitude"]) == approx(
        (place["x"], place["y"]), abs=0.02)


def test_mcap_can_be_thinned_and_needs_no_place_on_earth(simrun, mcap):
    topics = mcap(run(simrun, "a.h5", CIRCLE), "--every", 7, "--signals", "x_m,X_m")["topics"]
    assert "/fix" not in topics
    assert topics["/odom"]["times_ns"] == [0, 7e9, 14e9, 20e9]
    assert [message["twist"]["twist"]["angular"]["z"] for message in topics["/odom"]["messages"]
            ] == approx([0, 0.1, 0.1, 0.1])
    assert list(topics["/signals"]["messages"][0]) == ["header", "x_m"]


def test_topics_whose_signals_were_not_logged_are_left_out(simrun, mcap):
    run(simrun, "a.h5", SEQUENCE, 'log.signals=["voltage_v"]', *SITE)
    assert set(mcap("a.h5")["topics"]) == {"/battery_state", "/signals"}
    assert "/odom, as [log] left out x_m" in simrun("export", "a.h5", "-o", "a.mcap").stderr
    assert "left out x_m and y_m" in simrun.refusal("export", "a.h5", "-o", "a.gpx")


def test_geojson_has_the_path_with_time_speed_and_charge(simrun):
    points, properties = geojson(simrun, run(simrun, "a.h5", CIRCLE, *SITE))
    signals = simrun.open("a.h5")["signals"]
    assert properties.pop("name") == 'A "tour" <&> \\ ß'
    assert properties == {name: list(signals[name])
                          for name in ("time_s", "speed_mps", "soc_percent")}
    assert len(points) == 2001 and points[0] == [15, 47]
    for longitude, latitude in points[::100]:
        east_m, north_m = east_and_north_m(latitude, longitude)
        assert math.hypot(east_m, north_m + 20) == approx(20, abs=0.02)


def test_gpx_has_the_same_path(simrun):
    points, properties = geojson(simrun, run(simrun, "a.h5", CIRCLE, *SITE), "--every", 1.25)
    simrun("export", "a.h5", "-o", "a.GPX", "--every", 1.25)
    track = ElementTree.fromstring(simrun.read("a.GPX")).find("trk", GPX)
    found = track.findall("trkseg/trkpt", GPX)

    def texts(path):
        return [point.findtext(path, namespaces=GPX) for point in found]

    assert track.findtext("name", namespaces=GPX) == properties["name"]
    assert [[float(point.get("lon")), float(point.get("lat"))] for point in found] == points
    assert [datetime.fromisoformat(text).timestamp() for text in texts("time")] == list(
        np.arange(17) * 1.25)
    for name in "speed_mps", "soc_percent":
        assert list(map(float, texts(f"extensions/simrun:{name}"))) == properties[name]
    assert float(texts(".//garmin:speed")[1]) == 2


def test_an_exported_track_can_be_driven_again(simrun):
    simrun("export", run(simrun, "a.h5", CIRCLE, *SITE), "-o", "a.gpx", "--every", 2)
    again = ('duration_s = 60\nbattery.resistance_ohm = 0.001\nautopilot.speed_mps = 1\n'
             '[[event]]\nsend = "AutoDriveCommand"\nfile = "a.gpx"\n')
    first, _ = geojson(simrun, "a.h5")
    second, _ = geojson(simrun, run(simrun, "b.h5", again))  # The route's file places this run.
    assert (second[0], second[-1]) == (approx(first[0], abs=1e-8), approx(first[-1], abs=3e-6))


def test_a_mission_places_the_path_even_if_no_message_is_logged(simrun):
    mission = ('duration_s = 90\nlog.messages = []\n[[event]]\nat_s = 70\nsend = "MissionCommand"\n'
               'action = "START"\nstops = [{ position = { latitude = -33.9, longitude = 18.4 } }]')
    points, _ = geojson(simrun, run(simrun, "a.h5", mission), "--every", 45)
    assert points == [[18.4, -33.9]] * 3


def test_values_that_are_not_finite_leave_valid_files(simrun):
    with edited(simrun, run(simrun, "a.h5", SEQUENCE, *SITE), "b.h5") as log:
        log["signals/x_m"][300] = log["signals/speed_mps"][5] = math.nan
    points, properties = geojson(simrun, "b.h5")
    assert len(points) == len(properties["time_s"]) == 300 and properties["speed_mps"][5] is None
    simrun("export", "b.h5", "-o", "b.gpx")
    assert b"nan" not in simrun.read("b.gpx")


@pytest.mark.parametrize("output", ["a.geojson", "a.gpx"])
def test_a_map_needs_a_place_on_earth(simrun, output):
    message = simrun.refusal("export", run(simrun, "a.h5", SEQUENCE), "-o", output)
    assert "[site]" in message and "--set site.latitude=" in message
    run(simrun, "a.h5", SEQUENCE, "vehicle.x_m=7e6", *SITE)
    assert "too far" in simrun.refusal("export", "a.h5", "-o", output)


def test_thinning_counts_from_the_start_and_keeps_the_last_row(simrun):
    rows = exported(simrun, run(simrun, "a.h5", SEQUENCE, "log.every_s=0.3"), "--every", 0.8)
    assert [float(row["time_s"]) for row in rows] == [0, 0.9, 1.8, 2.4, 3]


@pytest.mark.parametrize("output", ["a.mcap", "a.geojson", "a.gpx"])
def test_files_repeat_and_are_whole_or_untouched(simrun, output):
    simrun("export", run(simrun, "a.h5", SEQUENCE, *SITE), "-o", output)
    whole = simrun.read(output)
    simrun("export", "a.h5", "-o", output)
    simrun("export", "a.h5", "-o", output, status=3,
           preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
    assert simrun.read(output) == whole and len(simrun.files()) == 3
