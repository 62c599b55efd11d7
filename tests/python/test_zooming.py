"""The plots of a page as a reader uses them, in headless Chromium, and the page's size."""
import json
import re
import shutil

import h5py
import numpy as np
import pytest
from browser import SHIFT, Browser

import simrun as api
from simrun.report import page as pages
from simrun.report.plots import lanes, packing, scripts, static
from simrun.report.plots.plot import Line, Panel, TimePlot

# The work is Python's and the browser's, whatever the build. One worker starts one browser.
pytestmark = [pytest.mark.release_only, pytest.mark.xdist_group("browser")]

DAY_S = 28800
SPIKE_S = 20000.3
HOSTILE = "</script><!--<img src=x onerror=window.hit=1>\u2028\"'&amp;車"


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("needs Chromium; run scripts/install-packages test")
    opened = Browser(program, tmp_path_factory.mktemp("profile"))
    yield opened
    opened.close()


def log_with(simrun, name, time_s, signals):
    """A real log whose signals are replaced, so that their values are known."""
    simrun(simrun.write("s.toml", "duration_s = 1\nlog.messages = []"), "-o", name)
    with h5py.File(simrun.folder / name, "r+") as file:
        del file["signals"]
        file.attrs["ticks"] = round(100 * time_s[-1])
        for signal, values in {"time_s": time_s, **signals}.items():
            file[f"signals/{signal}"] = values
    return name


def speed_mps(time_s):
    return 1 + np.sin(2 * np.pi * time_s / 20) + 7 * (np.abs(time_s - SPIKE_S) < 0.01)


@pytest.fixture(scope="module")
def made():
    return {}


@pytest.fixture
def day(simrun, made):
    """A page of eight hours, with a row every 0.05 s. It is made once."""
    if not made:
        time_s = np.arange(20 * DAY_S + 1) / 20
        simrun("report", log_with(simrun, "day.h5", time_s, {
            "speed_mps": speed_mps(time_s), "soc_percent": 100 - time_s / 360}))
        made["day"] = simrun.folder / "day.html"
    return made["day"]


def graphs(browser, expression):
    """Evaluates it for each panel's dygraph, `graph`."""
    return browser("started.then((clocks) => clocks.get('run').rows.filter((row) => row.lines)"
                   f".map(({{graph}}) => {expression}))")


def point_at(browser, time_s):
    """Where that time is on the screen, in the first panel."""
    return graphs(browser, f"[graph.graphDiv.getBoundingClientRect().x + graph.toDomXCoord("
                           f"{time_s}), graph.graphDiv.getBoundingClientRect().y + 40]")[0]


def assert_view(browser, view_s, within_s=0):
    assert graphs(browser, "graph.xAxisRange()") == [pytest.approx(view_s, abs=within_s)] * 2


def test_dragging_zooms_every_panel_down_to_the_rows_of_the_log(browser, day):
    browser.open(day)
    assert_view(browser, [0, DAY_S])
    # A swing every 20 s would fill the panel, so it is a band about its mean.
    bands = np.array(graphs(browser, "graph.file_.map((row) => row[1])")[0])
    assert bands[:, 1] == pytest.approx(1, abs=0.03) and bands[:, 0] == pytest.approx(0, abs=1e-3)
    assert bands[:, 2].max() == pytest.approx(speed_mps(SPIKE_S), rel=1e-5)

    browser.drag(point_at(browser, 19000), point_at(browser, 21000))
    assert_view(browser, [19000, 21000], 40)
    browser.drag(point_at(browser, 19980), point_at(browser, 20020))
    assert_view(browser, [19980, 20020], 3)
    time_s, drawn = np.array(graphs(browser, "graph.file_.map((row) => [row[0], row[1][1]])")[0]).T
    assert np.diff(time_s).max() < 0.4 and SPIKE_S in time_s
    assert drawn == pytest.approx(speed_mps(time_s), rel=1e-5, abs=1e-9)

    browser.drag(point_at(browser, 20010), point_at(browser, 19990), SHIFT)
    assert_view(browser, [20000, 20040], 3)
    browser.click(*point_at(browser, 20020), times=2)
    assert_view(browser, [0, DAY_S])
    assert browser.problems() == []


def test_the_buttons_and_the_readout(browser, day):
    browser.open(day)
    browser("for (const title of ['Zoom in', 'Zoom in', 'Later'])"
            "  document.querySelector(`[title='${title}']`).click()")
    assert_view(browser, [14400, 16200])
    assert browser.texts(".toolbar output") == ["4 h to 4 h 30 min"]
    assert "4 h 15 min" in browser.texts(".axis .dygraph-axis-label-x")

    browser.mouse("Moved", *point_at(browser, 15333))
    minutes, seconds = re.fullmatch(r"at 4 h (\d+) min ([\d.]+) s",
                                    browser.texts(".toolbar output")[0]).groups()
    time_s = 14400 + 60 * int(minutes) + float(seconds)
    speed, charge = browser.texts(".legend output")
    assert time_s == pytest.approx(15333, abs=3)
    assert float(speed.removesuffix(" m/s")) == pytest.approx(speed_mps(time_s), rel=1e-4)
    assert float(charge.removesuffix(" %")) == pytest.approx(100 - time_s / 360, abs=2e-3)
    assert "of about every 0.2 s" in browser.texts(".zoom > .note")[0]
    assert browser.problems() == []


def test_static_figures_show_in_print_and_without_scripts(browser, day):
    def shown():
        return len(browser.texts(".time > svg")), len(browser.texts(".zoom"))

    browser.open(day)
    assert shown() == (0, 1)
    browser.call("Emulation.setEmulatedMedia", media="print")
    assert shown() == (1, 0)
    browser.open(day, scripts=False)
    assert shown() == (1, 0)


def test_names_stay_text_and_tables_unfold(browser, simrun):
    simrun.write("s.toml", f"""name = {json.dumps(HOSTILE, ensure_ascii=False)}
duration_s = 2
event = [{{ send = "MotorSequence", steps = [{{ speed_rpm = 100, duration_s = 1 }}] }}]
expect = [{", ".join(['{ signal = "speed_mps", max = 9 }'] * 11)}]""")
    simrun("s.toml", "-o", "s.h5")
    name = "Z" + HOSTILE.replace("/", "")  # HDF5 has no slash in a name
    with h5py.File(simrun.folder / "s.h5", "r+") as file:
        file[f"signals/{name}"] = file["signals/time_s"][:]
        file[f"signals/{name}"].attrs["units"] = HOSTILE
    simrun("report", "s.h5")
    browser.open(simrun.folder / "s.html")
    assert browser.texts("h1") == [HOSTILE]
    assert browser.texts(".legend strong")[-1] == f"{name} ({HOSTILE})"
    browser("started.then((clocks) => clocks.get('run').point(1.5))")
    assert browser.texts(".legend output")[-1] == f"1.5 {HOSTILE}"
    assert browser("[window.hit, document.images.length, document.scripts.length]") == [None, 0, 3]

    assert len(browser.texts("#checks tbody tr")) == 5
    browser.call("Emulation.setEmulatedMedia", media="print")
    assert len(browser.texts("#checks tbody tr")) == 11 and browser.texts("#summary tr")
    browser.call("Emulation.setEmulatedMedia", media="screen")
    browser("document.querySelector('#checks summary').click()")
    assert len(browser.texts("#checks tbody tr")) == 11
    assert browser.problems() == []

    browser("document.body.append(Object.assign(document.createElement('script'),"
            "{text: 'window.hit = 1'}))")
    assert browser("window.hit") is None, "the page's policy must allow only its own scripts"


@pytest.mark.parametrize("seed", range(3))
def test_the_script_unpacks_what_was_packed(browser, day, seed):
    draw = np.random.default_rng(seed)
    time_s = np.cumsum(draw.integers(1, 10 ** (3 * seed + 1), 500)) / 100
    values = draw.normal(size=500) * 10.0 ** draw.integers(-20, 20, 500)
    values[draw.integers(0, 500, 20)] = np.nan
    browser.open(day)
    line = packing.packed_line(Line("", np.array([time_s, values])), 500)
    times, unpacked = np.array(browser(
        f"(async (line) => (await unpack(line), [[...line.times], [...line.values]]))"
        f"({json.dumps(line)})"), dtype=float)
    assert times == pytest.approx(time_s, rel=1e-12, abs=1e-9 * np.diff(time_s).max())
    assert unpacked == pytest.approx(values, rel=4e-6, abs=0, nan_ok=True)


def test_noise_that_cannot_be_compressed_still_fits_in_six_megabytes(simrun):
    draw = np.random.default_rng(1)
    simrun("report", log_with(simrun, "noise.h5", np.arange(300_000) / 10, {
        f"noise_{index}": draw.normal(size=300_000) for index in range(7)}))
    html = simrun.read("noise.html")
    assert 4e6 < len(html) < 6e6 and b'id="rows"' in html


def test_rows_that_find_no_room_are_not_packed():
    plot = TimePlot([Panel("", "", [Line("", np.random.default_rng(1).random((2, 999)))])], 1, 999)
    assert packing.packed_plots([plot], 500) is None


def test_the_largest_parts_give_way(simrun, ramp, monkeypatch):
    simrun(ramp, "-o", "a.h5")
    monkeypatch.setattr(pages, "MAX_STATIC_BYTES", 20_000)
    with api.open_run(simrun.folder / "a.h5") as run:
        page = pages.make_page([run], "svg")
    assert len(page.html) < 30_000 and "A part is left out" in page.html
    assert "banner" in page.html and "signals.svg" in page.figures


def test_a_page_has_dygraphs_and_its_licence_or_else_static_figures(simrun, ramp, monkeypatch):
    simrun(ramp, "-o", "a.h5")
    simrun("report", "a.h5")
    assert b"Permission is hereby granted" in simrun.read("a.html")
    monkeypatch.setattr(scripts, "LIBRARY_FOLDERS", [simrun.folder / "absent"])
    with api.open_run(simrun.folder / "a.h5") as run:
        html = pages.make_page([run]).html
    assert "<script" not in html and "script-src 'none'" in html and "Speed (m/s)" in html


def test_a_band_gives_the_mean_over_time_and_a_lane_its_share():
    # The signal is 1 for a quarter of the time, in which it has three quarters of its rows.
    time_s = np.r_[np.arange(0, 25, 1 / 9), np.arange(25, 101)]
    _, lowest, mean, highest = static.bands(np.array([time_s, time_s < 25]), 1)[:, 0]
    assert (lowest, mean, highest) == pytest.approx((0, 0.25, 1), abs=0.005)
    shares = lanes.shares_of_time(np.array([[1, 2], [3, 6.0]]), np.array([0, 4, 8, 12]))
    assert shares.tolist() == [0.5, 0.5, 0]
