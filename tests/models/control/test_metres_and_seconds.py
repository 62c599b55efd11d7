"""Speeds in m/s are met exactly, whatever the gearing."""
import math

import pytest

MASS = 'pack = {chemistry = "NMC", nominal_v = 400, capacity_ah = 50}\ndrivetrain.mass_kg = 100\n'
either_vehicle = pytest.mark.parametrize("vehicle", ["", MASS], ids=["ideal", "with mass"])
any_speed = pytest.mark.parametrize("speed_mps", [0.004, 0.05, 1.234, 40])


def event(message, fields="", at_s=0):
    return f'[[event]]\nsend = "{message}"\nat_s = {at_s}\n{fields}\n'


def drive(speed_mps, yaw_rate_rad_s=0, at_s=0):
    return event("Drive", f"speed_mps = {speed_mps}\nyaw_rate_rad_s = {yaw_rate_rad_s}", at_s)


def run(simrun, scenario):
    """The signals, and what went to standard error."""
    done = simrun(simrun.write("run.toml", scenario), "-o", "out.h5")
    with simrun.open("out.h5") as log:
        return {name: values[:] for name, values in log["signals"].items()}, done.stderr


@either_vehicle
@any_speed
def test_drive_gets_its_speed(simrun, vehicle, speed_mps):
    signals, said = run(simrun, vehicle + "duration_s = 50\n" + drive(speed_mps))
    assert signals["speed_mps"][-500:] == pytest.approx(speed_mps, rel=1e-12)
    assert "rpm" not in said


@either_vehicle
@any_speed
def test_a_route_without_a_mode_gets_its_speed(simrun, vehicle, speed_mps):
    signals, said = run(simrun, vehicle + f"duration_s = 50\nautopilot.speed_mps = {speed_mps}\n"
                        + event("AutoDriveCommand", "route = [{target_pos = [9000, 0]}]"))
    assert signals["speed_mps"][-500:] == pytest.approx(speed_mps, rel=1e-12)
    assert "rpm" not in said


@pytest.mark.parametrize("fields, factor", [
    ("", 1), ("mode = 'Eco'", 0.75), ("mode = 'Performance'", 1.1), ("p_gain = 0.5", 0.5)])
def test_a_mode_multiplies_the_speed(simrun, fields, factor):
    nodes = ", ".join(f"{{target_pos = [{10 * node}, 0]}}" for node in range(1, 11))
    scenario = ("duration_s = 200\nautopilot.speed_mps = 1.234\n"
                + event("AutoDriveCommand", f"route = [{nodes}]\n{fields}"))
    summary = simrun.summary(simrun.write("a.toml", scenario))
    assert summary["route_time_s"] == pytest.approx(99.9 / (1.234 * factor), abs=0.03)


def test_speeds_within_one_rpm_draw_different_currents(simrun):
    signals, _ = run(simrun, "duration_s = 2\n" + drive(1.231) + drive(1.239, at_s=1))
    assert signals["current_a"][[100, 200]] == pytest.approx(
        [0.1 + 1.863e-4 * rpm**1.6 for rpm in (123.1, 123.9)])


def test_drive_has_no_time_limit(simrun):
    summary = simrun.summary(simrun.write("a.toml", "duration_s = 20000\n" + drive(-1.234)))
    assert summary["final_x_m"] == pytest.approx(-24680)


def test_drive_turns_left_until_the_next_command(simrun):
    signals, _ = run(simrun, "duration_s = 20\n" + drive(2, math.pi / 10)
                     + event("MotorSequence", "steps = [{speed_rpm = 100, duration_s = 10}]", 10))
    assert signals["heading_rad"][[1000, 2000]] == pytest.approx(math.pi)
    assert signals["y_m"][-1] == pytest.approx(2 * 2 / (math.pi / 10), abs=1e-3)


def test_drive_and_routes_take_the_motor_from_each_other(simrun):
    route = "route = [{target_pos = [100, 0]}]"
    signals, said = run(simrun, "duration_s = 3\nautopilot.speed_mps = 2\n"
                        + event("AutoDriveCommand", route) + drive(0.5, at_s=1)
                        + drive(9, 1, at_s=2) + event("AutoDriveCommand", route, 2))
    assert signals["x_m"][[100, 200, 300]] == pytest.approx([2, 2.5, 4.5])
    assert said.count("missed node") == 1


def test_drive_obeys_locks_and_limits(simrun):
    signals, said = run(simrun, "duration_s = 1\nmotor.max_rpm = 100\n" + drive(3))
    assert signals["speed_mps"][-1] == 1 and "3 m/s is clamped to 1 m/s" in said
    signals, said = run(simrun, "duration_s = 1\n[supervisor]\n" + drive(3, 1))
    assert signals["x_m"][-1] == signals["heading_rad"][-1] == 0 and "locked" in said


def test_drive_outlasts_a_change_of_gearing(simrun):
    signals, _ = run(simrun, "duration_s = 2\n" + drive(1.5)
                     + event("SetParameter", "key = 'vehicle.mps_per_rpm'\nvalue = 0.003", 1))
    assert signals["x_m"][-1] == pytest.approx(3) and signals["motor_rpm"][-1] == pytest.approx(500)


def test_a_vehicle_that_starts_at_speed_brakes_over_the_usual_distance(simrun):
    scenario = MASS + "duration_s = 10\nvehicle.speed_mps = 6\ndrivetrain.max_brake_mps2 = 2"
    summary = simrun.summary(simrun.write("a.toml", scenario))
    assert summary["distance_m"] == pytest.approx(6**2 / (2 * 2))
    assert summary["balance_error_percent"] == pytest.approx(0, abs=1e-9)
