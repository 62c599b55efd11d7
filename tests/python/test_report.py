"""`simrun report` on runs: the command, and what the pages say."""
import signal
import time

import pytest

import simrun as api
from simrun.report.run import timeline

pytestmark = pytest.mark.release_only  # the work is Python's, whatever the build

NAME = "$x^$ <script>alert(1)</script> 車"
ROUTE = f"""name = "{NAME}"
duration_s = 20
battery.resistance_ohm = 0.01
[[event]]
send = "EnvironmentData"
region_id = 7
bounds = {{ min_pt = [1, -2], max_pt = [4, 2] }}
[[event]]
at_s = 1
send = "AutoDriveCommand"
route = [{{ target_pos = [5, 0] }}, {{ target_pos = [500, 9], timeout_s = 1 }}]
[[expect]]
signal = "speed_mps"
from_s = 1
until_s = 15
max = 3
"""


@pytest.fixture
def route(simrun):
    simrun(simrun.write("route.toml", ROUTE), "-o", "route.h5", status=1)
    return "route.h5"


def test_run_page(report, route):
    page = report(route)
    assert page.inside["h2"] == ["Verdict", "Checks", "Signals", "Path", "Route", "Warnings",
                                 "Summary", "Scenario"]
    assert page.text.startswith("Verdict Failed The vehicle gave up its route at 2.66 s. "
                                "In 20 s, the vehicle drove ")
    assert "1 of 1 check failed: “speed_mps <= 3 from 1 s until 15 s”." in page.text
    assert "missed node 1" in page.text
    assert "✗ fail speed_mps <= 3 from 1 s until 15 s 7.5 m/s" in page.inside["tr"]
    assert {"Speed (m/s)", "Time (s)", "Region 7", "Missed node"} <= set(page.inside["text"])
    assert page.inside["h1"] == [NAME]
    assert len(page.inside["script"]) == 3 and "alert(1)" not in "".join(page.inside["script"])
    links = [value for key, value in page.attributes if key in ("href", "xlink:href", "src")]
    assert links and all(link.startswith(("#", "data:")) for link in links)
    ids = [value for key, value in page.attributes if key == "id"]
    assert len(ids) == len(set(ids))


def test_limits_and_events_are_drawn_where_they_apply(simrun, route):
    with api.open_run(simrun.folder / route) as run:
        strip, speed, *_ = next(iter(timeline.parts(run))).figure.axes
    limit, = (line for line in speed.lines if line.get_label() == "Limit, failed")
    assert limit.get_xydata().tolist() == [[1, 3], [15, 3]]
    assert [list(line.get_xdata()) for line in strip.lines[:2]] == [[0], [1]]


@pytest.mark.parametrize("form, magic", [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_same_log_gives_same_files_anywhere(simrun, ramp, form, magic):
    simrun(ramp, "-o", "a/r.h5")
    simrun.write("b/r.h5", simrun.read("a/r.h5"))
    simrun("report", "a/r.h5", "--figures", "a", "--format", form)
    for shadow in ("numpy.py", "h5py.py", "argparse.py", "simrun/__init__.py"):
        simrun.write(shadow, "raise SystemExit(9)")
    simrun.write("matplotlibrc", "lines.linewidth: 9")
    simrun("report", "b/r.h5", "--figures", "b", "--format", form, env={"PYTHONPATH": ":"})
    for name in ("r.html", f"r-signals.{form}", f"r-path.{form}"):
        assert simrun.read(f"a/{name}") == simrun.read(f"b/{name}")
    assert simrun.read(f"a/r-signals.{form}").startswith(magic)


@pytest.mark.parametrize("signals", ["[]", '["x_m"]'])
def test_thinned_and_selected(simrun, report, ramp, signals):
    simrun(ramp, "-o", "a.h5", "--set", f"log={{every_s=1, signals={signals}, messages=[]}}")
    page = report("a.h5")
    assert "a row every 1 s" in page.text and "Not known" in page.text
    assert ("Time (s)" in page.inside.get("text", ())) == (signals != "[]")


def test_failed_run(simrun, report, ramp):
    simrun(ramp, "-o", "a.h5", "--set", "vehicle.mps_per_rpm=1e306", status=1)
    assert "Failed The run broke off" in report("a.failed.h5").text
    assert "Identical" in report("a.failed.h5", "a.failed.h5").text


def test_interrupted_run(simrun, report, ramp):
    with simrun.start(ramp, "-o", "a.h5", "--set", "duration_s=1e8", "--set",
                      "log={every_s=100, messages=[]}") as process:
        while not simrun.files() and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
    assert "Interrupted The run was stopped" in report("a.interrupted.h5").text


def test_comparison_of_unlike_logs(simrun, report, ramp):
    simrun(ramp, "-o", "_a.h5")
    simrun(ramp, "-o", "$b^$ <車>.h5", "--set", "expect=[]", "--set", "duration_s=4",
           "--set", "vehicle.mps_per_rpm=0.02", "--set", "log.every_s=0.5")
    page = report("_a.h5", "$b^$ <車>.h5")
    assert {"A: _a", "B: $b^$ <車>"} <= set(page.inside["text"])
    assert {"vehicle.mps_per_rpm 0.01 0.02", "Distance 4.60 m 8.00 m +73.9 %",
            "B − A Distance (m) 0.5 s 4.00 4 s"} <= set(page.inside["tr"])
    assert "B − A Voltage" not in page.text


def test_bad_usage(simrun, route):
    assert ".html" in simrun.refusal("report", route, "-o", route)
    assert "png, svg or pdf" in simrun.refusal("report", route, "--format", "gif")
    assert "needs --figures" in simrun.refusal("report", route, "--format", "svg")
    assert "at most 6" in simrun.refusal("report", *[route] * 7)
    assert "own input" in simrun.refusal("report", simrun.write("log.html", simrun.read(route)))


def test_cannot_finish(simrun, route):
    done = simrun("report", route, status=3, env={"SIMRUN_PYTHON": "/bin/false"})
    assert "SIMRUN_PYTHON (/bin/false)" in done.stderr and "matplotlib" in done.stderr
    assert "cannot write" in simrun("report", route, "-o", f"{route}/a.html", status=3).stderr
    assert simrun.files() == ["route.h5", "route.toml"]


@pytest.mark.parametrize("rpm", [0, 3000])
def test_energy_balance(simrun, report, ramp, rpm):
    simrun.write("s.toml", f"""extends = "{ramp.parent}/vehicles/small_rover.toml"
duration_s = 36
drivetrain.auxiliary_w = 20
environment.incline_percent = -10
event = [{{ send = "MotorSequence", steps = [{{ speed_rpm = {rpm}, duration_s = 36 }}] }}]""")
    simrun("s.toml", "-o", "s.h5")
    page = report("s.h5")
    rows = {row.rsplit(" ", 2)[0]: row.split()[-2] for row in page.inside["tr"] if " " in row}
    terms = ["Rolling", "Air", "Slope", "Kinetic", "Brakes", "Drive losses", "Auxiliary"]
    assert float(rows["Auxiliary"]) == pytest.approx(0.2)
    assert sum(float(rows[term]) for term in terms) == pytest.approx(
        float(rows["From the pack"]), abs=1e-4)
    assert float(rows["Closing error"]) == 0
    assert ("Consumption" in page.inside["dt"]) == (rpm > 0)
    assert ("Target speed" in page.inside["text"]) == (rpm > 0)
    assert "Power after derating 100 %" in page.text and "derating (%)" not in page.inside["text"]


def test_a_bench_shows_current_and_no_motion(simrun, report):
    simrun.write("load.csv", "time_s,amps\n0,1\n9,2\n")
    simrun(simrun.write("s.toml", 'battery.model = "circuit"\n'
                        'profile = { file = "load.csv", current = "amps" }'), "-o", "s.h5")
    page = report("s.h5")
    assert "Current (A)" in page.inside["text"] and "Speed (m/s)" not in page.inside["text"]
    assert not {"Path", "Energy balance"} & set(page.inside["h2"])


def test_the_energy_balance_closes_with_a_charger_and_an_extra_load(simrun, report):
    simrun.write("s.toml", """duration_s = 36
drivetrain = { mass_kg = 50, auxiliary_w = 20 }
pack = { chemistry = "LFP", nominal_v = 24, capacity_ah = 10 }
battery.initial_soc_percent = 50
charger.current_a = 5
event = [{ send = "StartCharging" }, { send = "ExtraLoad", power_w = 30 }]""")
    simrun("s.toml", "-o", "s.h5")
    rows = {row.rsplit(" ", 2)[0]: row.split()[-2] for row in report("s.h5").inside["tr"]
            if " " in row}
    assert float(rows["Extra loads"]) == pytest.approx(0.3)
    assert float(rows["From the pack and the charger"]) == pytest.approx(0.5)
