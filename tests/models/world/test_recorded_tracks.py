"""The faults of recorded tracks are mended, and all else stays as it is."""
import math
import random

import numpy
import pytest

from tracks import SHUTTLE, Drive, gpx, gpx_point, scenario

LINE = [(x, 0, 400) for x in range(0, 501, 50)]
AS_WRITTEN = "as_written = true\n"


def standing(seed, is_timed=True, memory=0.0):
    """LINE at 5 m/s, with two minutes of standing in its middle. `memory` makes the error drift."""
    dice = random.Random(seed)
    points, x, y, dx, dy = [], 0, 0, 0, 0
    for second in range(221):
        if 50 < second <= 170 and memory:
            dx, dy = (memory * v - 0.02 * p + dice.gauss(0, 0.06) for v, p in ((dx, x), (dy, y)))
            x, y = x + dx, y + dy
        else:
            x, y = (dice.gauss(0, 1.5), dice.gauss(0, 1.5)) if 50 < second <= 170 else (0, 0)
        along_m = 5 * (min(second, 50) + max(second - 170, 0))
        points.append((along_m + x, y, 400, second if is_timed else None))
    return points


def noisy(height_m, seed, length_m, step_m=5, noise_m=2.0, memory=0.0):
    dice = random.Random(seed)
    error_m, points = dice.gauss(0, noise_m), []
    for x in range(0, length_m + 1, step_m):
        error_m = memory * error_m + math.sqrt(1 - memory**2) * dice.gauss(0, noise_m)
        points.append((x, 0, 400 + height_m(x) + error_m))
    return gpx(points)


def round_hill_m(x):
    return 10 * (1 - math.cos(2 * math.pi * min(max(x - 500, 0), 1000) / 1000))


def pointed_hill_m(x):
    return max(20 - 0.06 * abs(x - 1000), 0)


@pytest.mark.parametrize("points, change", [
    (['<trkpt lat="0" lon="0"/>', *LINE], "1 point without a fix"),
    ([*LINE[:5], '<trkpt lat="" lon=""/><trkpt lat="NaN" lon="NaN"/>', *LINE[5:]], "2 points with"),
    ([*LINE, '<trkpt lat="46.1" lon="9"><fix>none</fix></trkpt>'], "1 point without a fix"),
    (['<trkpt lat="48" lon="11"/>', *LINE], "1 stray point"),
    ([(x, 900 * (x == 250), 400, x / 10) for x, _, _ in LINE], "1 stray point"),
    ([(x, 120 * (x == 250), 400, x / 5) for x in range(0, 501, 5)], "1 stray point"),
    ([(x, 0, 400 + 25 * (x < 15)) for x in range(0, 501, 5)], "1 jump"),
    ([(0, 0, 0), (10, 0, 0), (20, 0, 400), *LINE[1:]], "2 false elevations"),
    ([(x, 0, -9999 if x == 250 else z) for x, _, z in LINE], "1 false elevation"),
    ([(x, 0, 400 + 90 * (x >= 250)) for x, _, _ in LINE], "1 jump"),
    *[(standing(seed, seed % 2), "jitter while standing") for seed in range(4)],
    *[(standing(seed, memory=0.9), "jitter while standing") for seed in range(2)]])
def test_a_faulty_track_costs_what_its_clean_twin_does(simrun, points, change):
    clean, mended = Drive(simrun, gpx(LINE), SHUTTLE), Drive(simrun, gpx(points), SHUTTLE)
    assert mended.distance_m == pytest.approx(499, abs=2)
    assert mended.energy_j == pytest.approx(clean.energy_j, rel=0.05)
    assert mended.said.count(change) == 1 and clean.said == ""


def test_a_track_can_be_driven_as_written(simrun):
    drive = Drive(simrun, gpx(standing(0)), SHUTTLE, AS_WRITTEN, duration_s=1)
    assert len(drive.nodes) == 221 and drive.said == ""
    simrun("replay", "o.h5")


def test_a_sweep_can_compare_both_readings(simrun):
    vary = '[sweep.vary]\n"event[0].as_written" = [false, true]\n'
    name = scenario(simrun, gpx(standing(0)), keys=vary)
    mended_m, written_m = simrun.log("sweep", name)["summary/distance_m"]
    assert mended_m == pytest.approx(500, abs=2) and written_m > 700


@pytest.mark.parametrize("seed, noise", enumerate([
    {}, {}, dict(noise_m=0.5), dict(step_m=1), dict(step_m=25, noise_m=3), dict(memory=0.8)]))
def test_noise_on_the_flat_costs_under_5_percent(simrun, seed, noise):
    flat = Drive(simrun, gpx([(0, 0), (1000, 0)]), SHUTTLE)
    drive = Drive(simrun, noisy(lambda x: 0, seed, 1000, **noise), SHUTTLE)
    assert drive.energy_j == pytest.approx(flat.energy_j, rel=0.05)
    assert "smoothed" in drive.said


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("hill_m", [round_hill_m, pointed_hill_m])
def test_a_hill_keeps_its_height_under_noise(simrun, hill_m, seed):
    clean = Drive(simrun, noisy(hill_m, seed, 2000, noise_m=0), SHUTTLE)
    drive = Drive(simrun, noisy(hill_m, seed, 2000), SHUTTLE)
    assert drive.heights_m.max() == pytest.approx(20, rel=0.1)
    assert drive.energy_j == pytest.approx(clean.energy_j, rel=0.05)


@pytest.mark.parametrize("content", [
    noisy(pointed_hill_m, 0, 2000, noise_m=0),
    noisy(lambda x: 2 * math.sin(x / 16), 0, 1000, noise_m=0),
    noisy(lambda x: 5 * math.sin(x / 35), 0, 2000, step_m=50, noise_m=0),
    noisy(lambda x: round(0.03 * x), 0, 1000, noise_m=0),
    gpx([(0, 0, 0), (100, 0, 0), (200, 0, 8), (300, 0, 0)]),
    gpx([(5 * (n % 2), 0.5 * n, 400, 20 * n) for n in range(20)]),
    gpx([(3 * math.cos(n / 10), 3 * math.sin(n / 10), 400, n) for n in range(200)]),
    gpx([(min(n, 50) + max(n - 150, 0), 0, 400, n) for n in range(200)]),
    f"<gpx><rte>{''.join(gpx_point(*point, tag='rtept') for point in standing(0))}</rte></gpx>",
], ids="ridge bumps rolling rounded sea zigzag circles pause planned".split())
def test_clean_and_planned_routes_stay_as_they_are(simrun, content):
    usual, written = (Drive(simrun, content, SHUTTLE, keys, 100) for keys in ("", AS_WRITTEN))
    assert numpy.array_equal(usual.nodes, written.nodes) and usual.energy_j == written.energy_j
    assert "as_written" not in usual.said


@pytest.mark.parametrize("is_split", [True, False])
def test_a_gap_is_named_with_its_length(simrun, is_split):
    later = [(x + 5500, 0) for x, _, _ in LINE]
    content = gpx(LINE, later) if is_split else gpx(LINE + later)
    assert "a gap of 5000 m" in Drive(simrun, content, duration_s=1).said


# Meridian arcs and a parallel on WGS84, by integrating its radii of curvature.
def ground_length_m(latitudes, longitudes):
    flattening = 1 / 298.257223563
    e2 = flattening * (2 - flattening)
    north, east = numpy.radians(latitudes), numpy.radians(longitudes)
    middle = (north[1:] + north[:-1]) / 2
    across_m = 6378137 / numpy.sqrt(1 - e2 * numpy.sin(middle) ** 2)
    along_m = across_m**3 * (1 - e2) / 6378137**2
    return numpy.hypot(along_m * numpy.diff(north),
                       across_m * numpy.cos(middle) * numpy.diff(east)).sum()


@pytest.mark.parametrize("corners", [
    [(46, 9), (55, 9)], [(-4.5, 0.5), (4.5, 0.5)], [(70, 170), (70, 196)],
    [(40, 9), (46, 9), (46, 13.3)]])
def test_a_route_of_1000_km_keeps_its_length(simrun, corners):
    share = numpy.linspace(0, len(corners) - 1, 2001)
    north, east = (numpy.interp(share, range(len(corners)), axis) for axis in zip(*corners))
    rows = "".join(f"{a:.8f},{(b + 180) % 360 - 180:.8f}\n" for a, b in zip(north, east))
    drive = Drive(simrun, "lat,lon\n" + rows, SHUTTLE, duration_s=1)
    length_m = numpy.hypot(*numpy.diff(drive.nodes, axis=0).T).sum()
    assert length_m == pytest.approx(ground_length_m(north, east), rel=0.001)
    assert length_m > 990e3 and drive.said == ""


def test_a_site_that_stretches_the_route_is_warned_of(simrun):
    site = "site = { latitude = 36, longitude = 9 }\n"
    assert "% too long" in Drive(simrun, gpx(LINE), site, duration_s=1).said


def test_projected_coordinates_keep_their_centimetres(simrun):
    text = "easting,northing\n32500123.41,5094047.33\n32500423.41,5094447.33\n"
    drive = Drive(simrun, text, "autopilot.arrival_radius_m = 0.01\n")
    assert (drive.final_x_m, drive.final_y_m) == pytest.approx((32500423.41, 5094447.33), abs=0.011)
    assert drive.distance_m == pytest.approx(500, abs=0.02)
