"""TrajectoryPlan, against curves that are known in closed form."""
import math
import random

import numpy as np
import pytest

from driving import (FINE, IDEAL, MASS, Run, assert_cases_equal_single_runs, event, hold,
                     interrupted, point, write)

TRACKING, COMPLETE, MISSED, REPLACED, LOST_MOTOR = range(5)
PLANTS = pytest.mark.parametrize("plant", [IDEAL, FINE, MASS], ids=["ideal", "fine", "mass"])
LAP_S = 40
DIAGONAL = f"vehicle.heading_rad = {math.pi / 4}\n"
CAR = "vehicle.min_turn_radius_m = 0.6\n"
LINE = [point(0, 0), point(6, 4)]


def plan(points, at_s=0, **fields):
    return event("TrajectoryPlan", at_s, points=points, **fields)


def eight(every_s, frame="body"):
    """It neither starts nor ends at rest."""
    rate = 2 * math.pi / LAP_S
    points = []
    for t in np.arange(0, LAP_S + 1e-9, every_s).tolist():
        p = rate * t
        vx, vy = 3 * rate * math.cos(p), 3 * rate * math.cos(2 * p)
        ax, ay = -3 * rate**2 * math.sin(p), -6 * rate**2 * math.sin(2 * p)
        one = point(t, 3 * math.sin(p), 1.5 * math.sin(2 * p), math.atan2(vy, vx),
                    math.hypot(vx, vy), (vx * ay - vy * ax) / (vx * vx + vy * vy))
        if frame != "body":
            one["velocity"]["linear"] = [vx, vy, 0]
        if frame == "unoriented":
            del one["pose"]["orientation"]
        points.append(one)
    return points


def states(run):
    return list(run["TrajectoryStatus"]["state"])


def assert_within(run, v_max, a_max, omega_max):
    assert np.abs(run.speed_mps).max() <= v_max + 1e-9
    assert np.abs(np.diff(run.speed_mps)).max() * 100 <= a_max + 1e-9
    assert np.abs(np.diff(run.heading_rad)).max() * 100 <= omega_max + 1e-9


@pytest.mark.parametrize("plant", [IDEAL, FINE, MASS, FINE + CAR, MASS + CAR],
                         ids=["ideal", "fine", "mass", "car", "car with mass"])
@pytest.mark.parametrize("every_s, frame", [(0.1, "body"), (0.5, "body"), (0.5, "plane"),
                                            (0.5, "unoriented")])
def test_figure_of_eight(simrun, plant, every_s, frame):
    run = Run(simrun, 45, plant, DIAGONAL,
              plan(eight(every_s, frame), v_max=1, a_max=1, omega_max=1))
    assert states(run) == [TRACKING, COMPLETE]
    assert_within(run, 1, 1, 1)
    end = run["TrajectoryStatus"]["tick"][-1]
    p = 2 * np.pi * np.minimum(run.time_s / LAP_S, 1)
    error = np.hypot(run.x_m - 3 * np.sin(p), run.y_m - 1.5 * np.sin(2 * p))[1:end + 1]
    assert run.tracking_error_m[1:end + 1] == pytest.approx(error, abs=1e-4)
    assert not run.tracking_error_m[end + 1:].any()
    assert run.rms_tracking_error_m == pytest.approx(np.sqrt(np.mean(error**2)), abs=1e-4)
    assert run.max_tracking_error_m == run.tracking_error_m.max()
    assert run.rms_tracking_error_m < 0.05 and error[-1] < 0.02


@PLANTS
def test_a_plan_that_is_too_fast_is_driven_late_along_its_path(simrun, plant):
    run = Run(simrun, 120, plant, DIAGONAL, plan(eight(0.5), v_max=0.25, a_max=1, omega_max=0.3))
    assert states(run) == [TRACKING, COMPLETE]
    assert_within(run, 0.25, 1, 0.3)
    assert run.max_tracking_error_m > 1 and run.trajectory_time_s > 18.29 / 0.25 - 1
    p = np.linspace(0, 2 * np.pi, 4000)[:, None]
    off = np.hypot(run.x_m[::50] - 3 * np.sin(p), run.y_m[::50] - 1.5 * np.sin(2 * p)).min(axis=0)
    assert off.max() < 0.05


@PLANTS
def test_a_supervisor_slows_and_holds_the_plan(simrun, plant):
    run = Run(simrun, 55, plant, DIAGONAL, interrupted(), plan(eight(0.5), 1, a_max=1))
    assert states(run) == [TRACKING, COMPLETE]
    assert run.speed_mps[[550, 850]] == pytest.approx([0.25, 0], abs=0.011)
    assert run.distance_m[-1] == pytest.approx(18.29, abs=0.1)
    assert run.trajectory_time_s > LAP_S + 3 and run.rms_tracking_error_m < 0.05


@pytest.mark.parametrize("seed", range(24))
def test_any_plan_ends_and_keeps_its_limits(simrun, seed):
    dice = random.Random(seed)
    limits = dict(v_max=dice.uniform(0.5, 2), a_max=dice.uniform(0.3, 2),
                  omega_max=dice.uniform(0.5, 1.5))
    points = [point(3 * i + seed % 2, *(dice.uniform(-3, 3) for _ in range(3)),
                    dice.choice([0, dice.uniform(-1, 1)])) for i in range(dice.randint(1, 10))]
    is_car = seed % 3 == 0
    run = Run(simrun, 300, [FINE, MASS][seed // 12], CAR * is_car, plan(points, **limits))
    assert_within(run, **limits)
    gap = math.dist((run.x_m[-1], run.y_m[-1]), points[-1]["pose"]["position"][:2])
    assert states(run) == [TRACKING, COMPLETE if gap <= 0.1 else MISSED]
    assert is_car or gap < 0.01


@PLANTS
def test_reverses_and_turns_on_the_spot(simrun, plant):
    run = Run(simrun, 14, plant,
              plan([point(0, 0), point(5, -2), point(11, -2, heading=2)], at_s=1))
    assert run.x_m[350] == pytest.approx(-1, abs=0.01) and abs(run.heading_rad[:600]).max() < 0.01
    assert run.heading_rad[[900, -1]] == pytest.approx([1, 2], abs=0.01)
    assert run.trajectory_time_s == pytest.approx(11, abs=0.1)


def test_a_first_point_in_the_future_is_approached_from_where_the_vehicle_is(simrun):
    run = Run(simrun, 6, IDEAL, "vehicle.x_m = 1\n",
              plan([dict(t=4, pose=dict(position=[3, 0, 0]))]))
    assert run.x_m[[200, 400]] == pytest.approx([2, 3], abs=0.01)


def test_coarse_gearing_keeps_a_max_over_several_steps_and_says_so(simrun):
    run = Run(simrun, 20, IDEAL, plan(LINE, a_max=0.25))
    assert np.abs(run.speed_mps[4:] - run.speed_mps[:-4]).max() <= 0.01 + 1e-9
    assert run.said("a_max holds only over several steps") and states(run)[-1] == COMPLETE


def test_a_point_beside_a_car_is_missed(simrun):
    run = Run(simrun, 5, FINE, CAR, plan([point(0, 0, 0.4)]))
    assert states(run) == [TRACKING, MISSED] and math.isnan(run.trajectory_time_s)


def test_a_new_plan_replaces_the_old_without_a_jolt(simrun):
    limits = dict(v_max=1.5, a_max=1, omega_max=1)
    run = Run(simrun, 20, FINE, plan(LINE, plan_id="a", **limits),
              plan([point(8, 0)], 3, plan_id="b", **limits))
    assert states(run) == [TRACKING, REPLACED, TRACKING, COMPLETE]
    assert list(run["TrajectoryStatus"]["plan_id"]) == [b"a", b"a", b"b", b"b"]
    assert_within(run, **limits)
    assert abs(run.x_m[-1]) < 0.01


def test_an_empty_plan_stops(simrun):
    run = Run(simrun, 5, IDEAL, plan(LINE), plan([], 3))
    assert states(run) == [TRACKING, REPLACED] and run.x_m[-1] == run.x_m[300] > 1


def test_gives_up_the_motor_and_its_steering(simrun):
    run = Run(simrun, 8, IDEAL, DIAGONAL, plan(eight(0.5)), hold((10, 1), at_s=5))
    assert states(run) == [TRACKING, LOST_MOTOR]
    assert run.heading_rad[-1] == run.heading_rad[500] and run.speed_mps[550] == 0.1


def test_a_lock_refuses_it(simrun):
    run = Run(simrun, 2, event("BasestationControlMode", mode="MODE_MANUAL"), plan(LINE))
    assert states(run) == [TRACKING, LOST_MOTOR] and run.distance_m[-1] == 0


@pytest.mark.parametrize("bad, words", [
    (dict(t=20, pose=dict(orientation=[0, 0, 1, 1])), "points[11].pose.orientation: must be"),
    (dict(t=20, pose=dict(orientation=[0, 0, 0, 0])), "points[11].pose.orientation: must be"),
    (dict(t=10), "points[11].t: times must increase"),
    (dict(t=9), "points[11].t: times must increase")])
def test_bad_points_are_refused_by_name(simrun, bad, words):
    points = [point(t, t) for t in range(11)] + [bad]
    assert words in simrun.refusal(write(simrun, 1, plan(points)))


def test_replays_with_its_header(simrun):
    header = dict(timestamp=dict(sec=3, nanosec=5), frame_id="odom", seq=7)
    run = Run(simrun, 5, IDEAL, plan(eight(0.5), header=header))
    assert run["TrajectoryPlan"]["header"][0].tolist() == ((3, 5), b"odom", 7)
    simrun("replay", "out.h5")


def test_is_absent_unless_used(simrun):
    assert not hasattr(Run(simrun, 1, hold((10, 1))), "tracking_error_m")
    assert not Run(simrun, 1, "[trajectory]\n").tracking_error_m.any()


@PLANTS
def test_sweep_cases_equal_single_runs(simrun, plant):
    scenario = write(simrun, 50, plant, "[wheels]\n[health]\n", plan(eight(0.5), v_max=1))
    assert_cases_equal_single_runs(simrun, scenario, "event[0].v_max", [0.3, 0.5, 0.6, 1, 2])
