"""WheelState and SystemHealth, against the signals of the same run."""
import math

import numpy as np
import pytest

from driving import IDEAL, MASS, Run, event, hold, point, write

OK, WARNING, ERROR, FATAL = range(1, 5)
MOTOR, BATTERY, NAVIGATION = range(3)


def component(run, index):
    return run["SystemHealth"]["components"][:, index]


def graded(values, warning, error):
    return OK + (values >= warning).astype(int) + (values >= error)


def route(x, at_s, timeout_ms=0):
    return event("AutoDriveCommand", at_s, route=[dict(target_pos=[x, 0], timeout_ms=timeout_ms)])


@pytest.mark.parametrize("table, message", [("wheels", "WheelState"), ("health", "SystemHealth")])
def test_rates_and_headers(simrun, table, message):
    reports = Run(simrun, 10, f"{table}.rate_hz = 30\n")[message]
    assert list(reports["tick"]) == [-(-n * 100 // 30) for n in range(1, 301)]
    stamp = reports["header"]["timestamp"]
    assert list(stamp["sec"] * 10**9 + stamp["nanosec"]) == list(reports["tick"] * 10**7)
    assert list(reports["header"]["seq"]) == list(range(300))
    assert message not in Run(simrun, 10, f"{table}.rate_hz = 0\n").messages
    switch = event("SetParameter", 5, key=f"{table}.rate_hz", value=0.5)
    switched = Run(simrun, 10, f"{table}.rate_hz = 0\n", switch)
    assert list(switched[message]["tick"]) == [600, 800, 1000]


@pytest.mark.parametrize("plant", [IDEAL, MASS], ids=["ideal", "mass"])
def test_wheels_follow_turns_and_reversals_between_reports(simrun, plant):
    run = Run(simrun, 12, plant, "[wheels]\nrate_hz = 1\ntrack_width_m = 0.4\nradius_m = 0.05\n",
              hold((900, 1.3), (-700, 0.4), (500, 0.1), (-800, 4), (0, 1), (300, 3)),
              event("MotorRamp", 10, from_rpm=400, to_rpm=-500, duration_s=2),
              event("Steering", 2.5, yaw_rate_rad_s=0.5))
    heading = run.heading_rad[:-1]
    rolled = np.cumsum(np.diff(run.x_m) * np.cos(heading) + np.diff(run.y_m) * np.sin(heading))
    wheels, sides = run["WheelState"], np.array([-0.2, 0.2])
    rows = wheels["tick"]
    turns = (rolled[rows - 1, None] + run.heading_rad[rows, None] * sides) / (0.1 * np.pi)
    assert np.abs(wheels["encoder_ticks"] - turns * 1024).max() <= 0.5001
    speed = run.speed_mps[rows, None] + np.diff(run.heading_rad)[rows - 1, None] * 100 * sides
    assert wheels["rpm"] == pytest.approx(speed / (0.1 * np.pi) * 60)


def test_encoders_do_not_drift_in_an_hour(simrun):
    run = Run(simrun, 3600, IDEAL, "log.every_s = 60\n[wheels]\n", hold((150, 3600)))
    ticks = round(5400 / (0.2 * math.pi) * 1024)
    assert list(run["WheelState"]["encoder_ticks"][-1]) == [ticks, ticks]


def test_motor_passes_through_every_state_and_back(simrun):
    run = Run(simrun, 60, IDEAL, "[health]\nmotor_warning_c = 30\nmotor_error_c = 40\n",
              "[protection]\nmotor_derate_c = 45\nmotor_fault_c = 50\n", hold((1000, 60)))
    motor = component(run, MOTOR)
    changes = motor["state"][np.diff(motor["state"], prepend=0) != 0]
    assert list(changes) == [OK, WARNING, ERROR, FATAL, ERROR, WARNING, OK]
    assert list(motor["value"]) == list(run.motor_temp_c[100::100])
    is_graded = motor["state"] != FATAL
    assert list(motor["state"][is_graded]) == list(graded(motor["value"], 30, 40)[is_graded])
    assert run.health_warning_s == 1 + np.argmax(motor["value"] >= 30)
    assert run.health_error_s == 1 + np.argmax(motor["value"] >= 40)


def test_battery_runs_down(simrun):
    run = Run(simrun, 50, "[health]\n")
    battery, soc = component(run, BATTERY), run.soc_percent[100::100]
    assert list(battery["value"]) == list(soc)
    assert set(battery["state"]) == {OK, WARNING, ERROR, FATAL}
    assert list(battery["state"]) == list(np.where(soc > 0, graded(-soc, -20, -10), FATAL))


def test_battery_heats_up(simrun):
    run = Run(simrun, 40, IDEAL, "[health]\n", hold((1000, 40)))
    states = component(run, BATTERY)["state"]
    assert list(states) == list(graded(run.battery_temp_c[100::100], 45, 55)) and ERROR in states


def test_navigation_reports_the_worst_error_since_the_last_report(simrun):
    plan = event("TrajectoryPlan", points=[point(0, 0), point(8, 4)], v_max=0.4)
    run = Run(simrun, 15, IDEAL, "[health]\n", plan)
    navigation = component(run, NAVIGATION)
    worst = run.tracking_error_m[1:].reshape(-1, 100).max(axis=1)
    assert list(navigation["value"]) == list(worst)
    assert list(navigation["state"]) == list(graded(worst, 0.1, 0.5))
    assert set(navigation["state"]) == {OK, WARNING, ERROR}


def test_missed_nodes_count_until_a_route_is_completed(simrun):
    misses = [route(1000, at_s, timeout_ms=100) for at_s in (1, 2, 3)]
    run = Run(simrun, 5, IDEAL, "[health]\n", *misses, route(0, 4))
    assert list(component(run, NAVIGATION)["state"]) == [OK, WARNING, WARNING, ERROR, OK]


def test_a_route_that_is_called_off_has_missed_nothing(simrun):
    run = Run(simrun, 3, IDEAL, "[health]\n", route(1000, 0), route(900, 1), hold(at_s=2))
    assert set(component(run, NAVIGATION)["state"]) == {OK}


def test_thresholds_out_of_order_are_refused(simrun):
    refusal = simrun.refusal(write(simrun, 1, "health.motor_warning_c = 120\n"))
    assert "health.motor_warning_c" in refusal and "motor_error_c" in refusal
