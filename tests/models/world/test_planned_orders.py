"""The waits and speeds of a plan are obeyed."""
import numpy
import pytest

from test_route_formats import ardupilot, item, plan
from tracks import SHUTTLE, Drive


@pytest.mark.parametrize("written", [plan, ardupilot])
def test_a_vehicle_without_mass_takes_just_the_planned_time(simrun, written):
    items = [item(178, 1, 2), item(16, 7.5, at=(100, 0)), item(178, 1, -1), item(16, at=(150, 0)),
             item(178, 1, 12.345), item(19, 4, at=(400, 0)), item(93, 1)]
    drive = Drive(simrun, written(*items), "autopilot.arrival_radius_m = 0.01\n")
    assert drive.route_time_s == pytest.approx(150 / 2 + 7.5 + 250 / 12.345 + 4 + 1, abs=0.06)


def test_a_vehicle_with_mass_rests_at_the_waypoint_for_the_whole_wait(simrun):
    drive = Drive(simrun, plan(item(16, at=(200, 0)), item(16, 5000, at=(200, 0)),
                               item(16, at=(400, 0))), SHUTTLE, duration_s=6000)
    is_resting = (drive.speed_mps == 0) & (drive.x_m > 10) & (drive.x_m < 390)
    assert is_resting.sum() == pytest.approx(500_000, abs=2)
    assert abs(drive.x_m[is_resting] - 200).max() <= 1
    assert drive.distance_m == pytest.approx(400, abs=1)


def test_a_speed_may_be_above_cruise_and_a_lower_one_is_braked_for(simrun):
    items = [item(178, 1, 10), item(16, at=(300, 0)), item(178, 1, 2), item(16, at=(400, 0)),
             item(178, 1, -2), item(16, at=(600, 0))]
    drive = Drive(simrun, plan(*items), SHUTTLE)
    speeds_mps = numpy.interp([150, 300, 350, 500], drive.x_m, drive.speed_mps)
    assert speeds_mps == pytest.approx([10, 2, 2, 3500 * 0.002 * 0.75], abs=0.01)


def test_a_speed_beyond_the_motor_is_warned_of(simrun):
    assert "30 m/s is clamped" in Drive(simrun, plan(item(178, 1, 30), item(16, at=(99, 0))),
                                        SHUTTLE).said
