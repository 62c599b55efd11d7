"""Each format of a route gives the same nodes, and any other is refused by its name."""
import functools
import io
import json
import operator
import zipfile

import numpy
import pytest

from tracks import SHUTTLE, Drive, gpx, lat, lon, scenario

CORNER = [(0, 0, 400), (300, 0, 406), (300, 200, 410)]
PLACES = [(lon(x), lat(y), z) for x, y, z in CORNER]


def each(pattern, between=""):
    return between.join(pattern.format(lon=a, lat=b, z=z) for a, b, z in PLACES)


def zipped(**entries):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as writer:
        for name, content in entries.items():
            writer.writestr(name.replace("_", "."), content)
    return archive.getvalue()


def kml(content):
    return ('<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/'
            f'2.2"><Document><Folder><Placemark>{content}</Placemark></Folder></Document></kml>')


def sentence(body):
    return f"${body}*{functools.reduce(operator.xor, body.encode()):02X}\r\n"


def nmea(*kinds):
    text = sentence("GPGGA,235958,,,,,0,00,,,M,,M,,") + sentence("GPGSV,1,1,00")
    for time, (a, b, z) in zip(["235959", "000100", "000200"], PLACES):
        place = f"46{(b - 46) * 60:010.7f},N,009{(a - 9) * 60:010.7f},E"
        bodies = dict(GGA=f"GNGGA,{time},{place},1,09,0.9,{z},M,47,M,,",
                      RMC=f"GPRMC,{time},A,{place},0.1,,040325,,")
        text += "".join(sentence(bodies[kind]) for kind in kinds)
    return text


def feature(kind, coordinates):
    return dict(type="Feature", geometry=dict(type=kind, coordinates=coordinates))


def collection(*features, **members):
    return json.dumps(dict(type="FeatureCollection", features=features, **members))


def item(command, *params, at=None, frame=3):
    place = [lat(at[1]), lon(at[0]), at[2] if at[2:] else 0] if at else [0, 0, 0]
    return dict(command=command, frame=frame, params=[*params, 0, 0, 0, 0][:4] + place)


def ardupilot(*items):
    rows = ([n, 0, one["frame"], one["command"], *one["params"], 1]
            for n, one in enumerate([item(16, at=CORNER[0], frame=0), *items]))
    return "QGC WPL 110\n" + "".join("\t".join(map(str, row)) + "\n" for row in rows)


def plan(*items):
    numbered = [dict(one, doJumpId=n + 1) for n, one in enumerate(items)]
    mission = dict(plannedHomePosition=[46, 9, 400], items=numbered)
    return json.dumps(dict(fileType="Plan", mission=mission))


ABSOLUTE = "<altitudeMode>absolute</altitudeMode>"
TUPLES = f"<coordinates>{each('{lon},{lat},{z}', ' ')}</coordinates>"
POINTS = each("<Point><coordinates>{lon}, {lat}</coordinates></Point>")
TRACKPOINTS = "<Track><Trackpoint/>" + each(
    "<Trackpoint><Position><LatitudeDegrees>{lat}</LatitudeDegrees><LongitudeDegrees>{lon}"
    "</LongitudeDegrees></Position><AltitudeMeters>{z}</AltitudeMeters></Trackpoint>") + "</Track>"
TCX = "<TrainingCenterDatabase>{}</TrainingCenterDatabase>"
WAYPOINTS = [item(16, at=place) for place in CORNER[1:]]

HILLY = dict(
    kml=kml(f"<MultiGeometry>{POINTS}<LineString>{ABSOLUTE}{TUPLES}</LineString></MultiGeometry>"),
    kml_track=kml(f"<gx:MultiTrack>{ABSOLUTE}<gx:Track>"
                  f"{each('<gx:coord>{lon} {lat} {z}</gx:coord>')}</gx:Track></gx:MultiTrack>"),
    kmz=zipped(icon_png="", doc_kml=kml(f"<LineString>{ABSOLUTE}{TUPLES}</LineString>"), b_kml=""),
    geojson=json.dumps(feature("LineString", PLACES)["geometry"]),
    geojson_lines=collection(feature("Point", [5, 5]), feature("MultiLineString", [PLACES])),
    geojson_points=collection(*(feature("Point", place) for place in PLACES)).encode("utf-16"),
    tcx=TCX.format(f"<Activities><Activity><Lap>{TRACKPOINTS}</Lap></Activity></Activities>"),
    tcx_course=TCX.format(f"<Courses><Course>{TRACKPOINTS}</Course></Courses>"),
    nmea=nmea("RMC", "GGA"),
    nmea_damaged=b"\xb5\x62\0\0" + nmea("GGA").encode() + b"$GPGGA,000300,4700.0,N,00900.0,E,1*00",
    ardupilot=ardupilot(*(item(16, at=place, frame=0) for place in CORNER[1:])),
    gpx_latin=('<?xml version="1.0" encoding="ISO-8859-2"?>'
               + gpx(CORNER).replace("<trk>", "<trk><name>Łódź</name>")).encode("iso-8859-2"),
    gpx_foreign=gpx(CORNER).replace("</trkpt>", "<o:ele xmlns:o='o'>7</o:ele></trkpt>"),
    ros="%time,field.latitude,field.longitude,field.altitude\n" + each("0,{lat},{lon},{z}\n"),
    units="LATITUDE,LONGITUDE,HEIGHT\n" + each("{lat}N,{lon}E,{z} m\n"))
LEVEL = dict(
    kml_clamped=kml(f"<LineString>{TUPLES}</LineString>"),
    kml_points=kml(POINTS),
    nmea_rmc=nmea("RMC"),
    plan=plan(item(22, at=(5, 5)), *WAYPOINTS),
    survey=plan(dict(type="ComplexItem", TransectStyleComplexItem=dict(Items=WAYPOINTS))),
    ardupilot_relative=ardupilot(*WAYPOINTS),
    nav2="# Logged\nwaypoints:\n" + each("- latitude: {lat}\n  longitude: {lon}\n  yaw: 0.0\n"),
    rviz="waypoints:\n" + "".join(f"  w{x + y}:\n    pose: [{x}, {y}, 0]\n" for x, y, _ in CORNER))


@pytest.mark.parametrize("name", [*HILLY, *LEVEL])
def test_each_format_gives_the_corner_and_its_climb(simrun, name):
    drive = Drive(simrun, {**HILLY, **LEVEL}[name], SHUTTLE)
    assert drive.nodes == pytest.approx(numpy.array(CORNER)[:, :2], abs=0.03)
    assert drive.heights_m[-1] == pytest.approx(10 if name in HILLY else 0, abs=0.1)


@pytest.mark.parametrize("content", [
    "INDEX,LATITUDE,N/S,LONGITUDE,E/W\n1,46.0,S,0.0032273,W\n2,46.0,S,0.0032273,E\n",
    "lat;lon\n46°S;0°0'11,618''W\nS 46 00.0;0.0032273E\n"])
def test_hemispheres_give_the_signs(simrun, content):
    drive = Drive(simrun, content, "site = { latitude = -46, longitude = 0 }\n", duration_s=1)
    assert drive.nodes == pytest.approx(numpy.array([[-250, 0], [250, 0]]), abs=0.02)


@pytest.mark.parametrize("written", [plan, ardupilot])
def test_jumps_and_the_way_home_are_driven(simrun, written):
    items = [item(16, at=(30, 0)), item(16, at=(30, 40)), item(177, 1, 2), item(20)]
    nodes = Drive(simrun, written(*items)).nodes
    assert nodes == pytest.approx(numpy.array([(0, 0), *[(30, 0), (30, 40)] * 3, (0, 0)]), abs=0.01)


def test_an_endless_loop_is_driven_for_long_and_warned_of(simrun):
    drive = Drive(simrun, ardupilot(*WAYPOINTS, item(177, 1, -1)), duration_s=1)
    assert len(drive.nodes) == 10_001 and "after 5000 laps" in drive.said


REFUSED = {
    "Garmin FIT": b"\x0e\x10\0\0\0\0\0\0.FIT\0\0",
    "a shapefile": b"\0\0\x27\x0a" + bytes(96),
    "zipped shapefile": zipped(roads_shp=""),
    "GeoPackage": b"SQLite format 3\0",
    "OpenStreetMap": "<osm/>",
    "OpenDRIVE": "<OpenDRIVE/>",
    "TopoJSON": '{"type": "Topology"}',
    "neither GeoJSON": '{"locations": []}',
    "WKT": "LINESTRING (9 46, 9.1 46)",
    "IGC": "AXXX001\nHFDTE040325\n",
    "not valid JSON": '{"type": ',
    "not valid YAML": "waypoints:\n- [",
    "limit of 64": '{"a":' * 1000,
    "nests deeper": "waypoints: " + "[" * 5000,
    "areas": collection(feature("Polygon", [PLACES])),
    "EPSG::3857": collection(crs=dict(properties=dict(name="urn:ogc:def:crs:EPSG::3857"))),
    "its latitude, 95": collection(feature("Point", [9, 95])),
    "is not a longitude": kml("<Point><coordinates>9,5,46,5</coordinates></Point>"),
    "none of its points has a fix": sentence("GPRMC,100000,V,4600.0,N,00900.0,E,,,040325,,"),
    "needs a number for its longitude": "waypoints:\n- latitude: 46\n",
    "route:3: a row needs 12": ardupilot() + "1\t0\t3\t16\n",
    "jumps to 7": ardupilot(item(177, 7, 1)),
    "steps, the limit": ardupilot(item(177, 1, -1)),
    "points, the limit": ardupilot(*WAYPOINTS, item(177, 1, 1e9)),
    "frame 1": ardupilot(item(16, at=(5, 5), frame=1)),
    "StructureScan": plan(dict(type="ComplexItem", complexItemType="StructureScan")),
    "look like degrees": "X,Y,Z\n" + each("{lon},{lat},{z}\n")}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_the_format_or_the_cause(simrun, cause):
    assert cause in simrun.refusal(scenario(simrun, REFUSED[cause]))
