"""States, places and tables of a run's page. Times come from the scenarios; one page is drawn."""
from pathlib import Path

import numpy as np
import pytest

import simrun as api
from simrun.report.plots import lanes
from simrun.report.run import changes, places, states

pytestmark = pytest.mark.release_only  # the work is Python's, whatever the build

ROOT = Path(__file__).resolve().parents[2]
MISSION = """duration_s = 6
battery.resistance_ohm = 0.001
mission.dwell_s = 1
[[event]]
send = "SupervisorCommand"
command = "SERVO_ON"
[[event]]
at_s = 1
send = "MissionCommand"
action = "START"
stations = [{ name = "Vlaška", position = { latitude = 0, longitude = 0 } },
            { name = "<b>$x$", position = { latitude = 0, longitude = 0.0001 } },
            { name = "Far", position = { latitude = 0.001, longitude = 0 } },
            { name = "Further", position = { latitude = 0, longitude = 0.002 } }]
[[event]]
at_s = 2
send = "SupervisorCommand"
command = "MOVE_JOINT"
[[event]]
at_s = 3
send = "SetParameter"
key = "thermal.motor_cooling_per_s"
value = 0.01
"""


def spans(simrun, scenario, *options):
    simrun(scenario, "-o", "a.h5", *options)
    with api.open_run(simrun.folder / "a.h5") as run:
        return {track.title: {name: rows.round(6).tolist() for name, rows in track.spans_s.items()}
                for track in states.tracks_of(run)}


def example(name):
    return ROOT / "scenarios" / f"{name}.toml"


def test_page_keeps_names_and_lists_what_happened(simrun, report):
    simrun(simrun.write("s.toml", MISSION), "-o", "s.h5")
    page = report("s.h5")
    assert {"Vlaška", "<b>$x$", "Station not reached", "IN_STOP", "OPERATIONAL",
            "Set thermal.motor_cooling_per_s"} <= set(page.inside["text"])
    assert "b" not in page.inside
    for start in ("Vlaška up 1.01 s 1 s ", "<b>$x$ up ", "2 s MOVE_JOINT REJECTED ERROR_INVALID"):
        assert any(row.startswith(start) for row in page.inside["tr"]), start
    with api.open_run(simrun.folder / "s.h5") as run:
        *_, last = places.stations_of(run)
    # Never driven to, so projected here: an arc of the equator.
    assert (last.x_m, last.y_m) == pytest.approx((6378137 * np.radians(0.002), 0), abs=1e-3)


def test_states_of_the_examples(simrun, monkeypatch):
    monkeypatch.setattr(changes, "BLOCK_ROWS", 50)
    mission = spans(simrun, example("fleet_mission"))
    assert mission["Mission"]["OBSTACLE"] == [[25, 37]]
    assert mission["Mission link"] == {"Outage": [[50, 120]]}
    supervisor = spans(simrun, example("supervisor"))
    assert supervisor["Supervisor"]["ESTOP_ACTIVE"] == [[11, 13]]
    assert supervisor["Supervisor mode"] == {"T1": [[0, 8]], "AUTO": [[8, 40]]}
    assert supervisor["Motor commanded by"]["supervisor"] == [[3, 7]]
    assert supervisor["Motor commanded by"]["autopilot"][0] == [8, 11]
    assert spans(simrun, example("faults"))["Message faults"] == {
        "ThermalData 2 s late": [[18, 33]], "ThermalData dropped": [[78, 98]]}
    eight = spans(simrun, example("figure_of_eight"))
    assert list(eight["Trajectory"]) == ["Tracking", "Complete"]
    assert eight["Health: navigation"] == {"OK": [[1, 26]]}
    assert spans(simrun, example("rover_traverse"))["Rover mode"] == {
        "MODE_MANUAL": [[0, 28]], "MODE_AUTO": [[28, 45]]}
    assert spans(simrun, example("rover_traverse"), "--set", "log.messages=['MotorStatus']") == {}


def test_an_event_takes_the_motor_from_a_route(simrun):
    scenario = simrun.write("s.toml", """duration_s = 4
event = [{ send = "AutoDriveCommand", route = [{ target_pos = [99, 0] }] },
         { at_s = 1, send = "MotorSequence", steps = [{ speed_rpm = 9, duration_s = 2 }] }]""")
    assert spans(simrun, scenario) == {
        "Motor commanded by": {"autopilot": [[0, 1]], "events": [[1, 3]]}}


def test_gps_fixes_scatter_about_the_true_path(simrun):
    simrun(example("rover_traverse"), "-o", "a.h5", "--set", "gps.position_noise_m=1e-4")
    with api.open_run(simrun.folder / "a.h5") as run:
        rows = run.messages("SensorBoardGPSInfo")["tick"]
        path = np.column_stack([run.signal("x_m")[rows], run.signal("y_m")[rows]])
        assert places.noisy_fixes(run) == pytest.approx(path, abs=2e-3)


def test_brief_states_show_and_many_are_joined():
    assert lanes.visible_bars(np.array([[1000.0, 1000.0]]), 1000) == [(997, 3)]
    starts = np.arange(0, 500, 0.01)
    assert len(lanes.visible_bars(np.column_stack([starts, starts]), 1000)) == 1


def test_the_manual_lists_every_example():
    manual = (ROOT / "docs/reference/scenarios.md").read_text(encoding="utf-8")
    files = [path.relative_to(ROOT) for path in ROOT.glob("scenarios/**/*.*")]
    assert files and not [file for file in files if f"(../../{file})" not in manual]
