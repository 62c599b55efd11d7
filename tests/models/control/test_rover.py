"""Rover commands and sensors, against geometry."""
import math

import numpy as np
import pytest

from driving import (IDEAL, MASS, Run, assert_cases_equal_single_runs, event, hold, interrupted,
                     supervise, write)

PLANTS = pytest.mark.parametrize("plant", [IDEAL, MASS], ids=["ideal", "mass"])
PROGRESS = "DrivingBoardMotorPeriodicProgress"
IDLE, OPERATING, _, ERROR = range(4)
MOTORS = [f"{row}_{side}_motor" for side in ("left", "right")
          for row in ("front", "middle", "back")]
GRAVITY = 9.80665


def drive(distance, radius=0, at_s=0):
    return event("DrivingBoardMotorMessage", at_s, distance_to_go=distance, turning_radius=radius)


def mode(name, at_s=0):
    return event("BasestationControlMode", at_s, mode=f"MODE_{name}")


@PLANTS
@pytest.mark.parametrize("distance, radius", [(5, 0), (-3.217, 0), (6, 2), (6, -2), (-4, 1.5),
                                              (1, 0.2), (0.003, 0)])
def test_drives_the_distance_on_the_radius(simrun, plant, distance, radius):
    run = Run(simrun, 12, plant, drive(distance, radius, at_s=0.13))
    angle = distance / radius if radius else 0
    end = (radius * math.sin(angle), radius * (1 - math.cos(angle))) if radius else (distance, 0)
    assert run.distance_m[-1] == pytest.approx(abs(distance), abs=1e-3)
    assert run.heading_rad[-1] == pytest.approx(angle, abs=3e-3)
    assert math.dist((run.x_m[-1], run.y_m[-1]), end) < 0.011  # one step of Euler's rule
    rows, left = run[PROGRESS]["tick"], run[PROGRESS]["distance_left"]
    assert left == pytest.approx(abs(distance) - run.distance_m[rows], abs=1e-3)
    assert left[-1] == 0 and all(np.diff(left) <= 0)
    assert list(rows[:-1]) == [13, *range(20, rows[-1], 20)]
    assert run.drive_time_s == pytest.approx(rows[-1] / 100 - 0.13)


@PLANTS
def test_reports_do_not_change_the_drive(simrun, plant):
    quiet = Run(simrun, 12, plant, "[rover]\nprogress_rate_hz = 0\ndiagnostics_rate_hz = 0\n",
                "localization_rate_hz = 0\n", drive(8, 3))
    assert not [name for name in quiet.messages if name.startswith("Base") or name == PROGRESS]
    assert "DrivingBoardDiagnostics" not in quiet.messages
    busy = Run(simrun, 12, plant, "rover.progress_rate_hz = 100\n", drive(8, 3))
    assert quiet.x_m == pytest.approx(busy.x_m, abs=1e-6)


def test_a_drive_may_last_longer_than_one_motor_command(simrun):
    run = Run(simrun, 9000, IDEAL, "log.every_s = 100\nrover.progress_rate_hz = 0\n", drive(8000))
    assert run.final_x_m == pytest.approx(8000, abs=1e-3) and run.drive_time_s == 8000


@PLANTS
def test_a_new_drive_counts_from_where_it_arrives(simrun, plant):
    run = Run(simrun, 12, plant, drive(10), drive(-1, at_s=3))
    assert run.x_m[-1] == pytest.approx(run.x_m[300] - 1, abs=1e-3)


@PLANTS
def test_finishes_by_distance_when_the_motor_is_slowed(simrun, plant):
    slow = event("SetParameter", 2, key="motor.max_rpm", value=40 if plant == IDEAL else 800)
    run = Run(simrun, 20, plant, drive(6, 2), slow)
    assert run.speed_mps[500] == pytest.approx(0.4)
    assert (run.distance_m[-1], run.heading_rad[-1]) == pytest.approx((6, 3), abs=1e-3)


@PLANTS
def test_finishes_by_distance_under_a_supervisor(simrun, plant):
    run = Run(simrun, 20, plant, interrupted(), drive(6, 2, at_s=1))
    assert run.speed_mps[[550, 850]] == pytest.approx([0.25, 0])
    assert run.heading_rad[600] == pytest.approx(run.distance_m[600] / 2, abs=1e-3)
    assert (run.distance_m[-1], run.heading_rad[-1]) == pytest.approx((6, 3), abs=1e-3)
    assert run[PROGRESS]["distance_left"][-1] == 0


def test_an_emergency_stop_ends_a_manual_drive(simrun):
    run = Run(simrun, 5, IDEAL, supervise("SERVO_ON"), mode("MANUAL"), drive(6, 2, at_s=1),
              supervise("ESTOP", 2))
    assert (run.distance_m[-1], run.heading_rad[-1]) == pytest.approx((1, 0.5))


def test_zero_distance_stops(simrun):
    run = Run(simrun, 3, IDEAL, drive(10, 2), drive(0, at_s=1))
    assert run.distance_m[-1] == pytest.approx(1) and run.heading_rad[-1] == pytest.approx(0.5)
    assert run[PROGRESS][-1][["tick", "distance_left"]].tolist() == (100, 0)


def test_too_tight_a_radius_is_widened(simrun):
    run = Run(simrun, 5, IDEAL, "vehicle.min_turn_radius_m = 2\n", drive(3, -1))
    assert run.heading_rad[-1] == pytest.approx(-1.5) and run.said("widened")


def test_in_auto_the_newest_command_wins(simrun):
    run = Run(simrun, 4, IDEAL, hold((20, 9)), drive(10, 2, at_s=1), hold((30, 9), at_s=2))
    assert run.speed_mps[[50, 150, 250]] == pytest.approx([0.2, 1, 0.3])
    assert run.heading_rad[-1] == pytest.approx(0.5) and run[PROGRESS]["tick"][-1] == 200
    assert math.isnan(run.drive_time_s) and run.said("9.000 m left")


def test_manual_admits_only_drives(simrun):
    run = Run(simrun, 7, IDEAL, hold((20, 9)), mode("MANUAL", 1), drive(10, at_s=2),
              hold((30, 9), at_s=3), mode("AUTO", 4), mode("MANUAL", 5), mode("AUTO", 6),
              hold((30, 9), at_s=6))
    assert run.speed_mps[50::100] == pytest.approx([0.2, 0, 1, 1, 1, 1, 0.3])
    assert run.said("locked by rover")


def test_manual_does_not_override_a_fault(simrun):
    run = Run(simrun, 10, IDEAL, "[protection]\nmotor_derate_c = 20.5\nmotor_fault_c = 21\n",
              mode("MANUAL"), drive(100), drive(1, at_s=5))
    assert run.distance_m[-1] == pytest.approx(run.overheated_s)
    assert run["DrivingBoardDiagnostics"]["state"][-1] == ERROR


def test_diagnostics_and_localisation(simrun):
    run = Run(simrun, 5, IDEAL, drive(2.5, 2, at_s=1))
    reports = run["DrivingBoardDiagnostics"]
    assert list(reports["state"]) == [IDLE, OPERATING, OPERATING, IDLE, IDLE]
    for index, name in enumerate(MOTORS):
        rpm = 87.5 if "left" in name else 112.5  # a quarter of a metre off a 2 m circle
        assert reports[name][1].tolist() == pytest.approx(
            (OPERATING, index + 1, rpm, run.voltage_v[200], rpm * 6 % 360), abs=1e-3)
    places = run["BasestationRoverLocalization"]
    assert list(places["tick"]) == list(range(20, 501, 20))
    assert places["x"] == pytest.approx(run.x_m[20::20]) and not places["z"].any()
    assert places["y"] == pytest.approx(run.y_m[20::20])


def test_an_empty_pack_is_an_error(simrun):
    states = Run(simrun, 50, "[rover]\n")["DrivingBoardDiagnostics"]["state"]
    assert (states[0], states[-1]) == (IDLE, ERROR)


def test_imu_feels_acceleration_turn_and_slope(simrun):
    imu = Run(simrun, 4, MASS, "[imu]\n", drive(10, 2))["SensorBoardIMUInfo"]
    assert imu["accel_x"][4] == pytest.approx(1)
    assert imu[29].tolist()[2:] == pytest.approx((0, 0.5, GRAVITY, 0, 0, 0.5), abs=1e-5)
    tilted = Run(simrun, 1, "environment.incline_percent = 75\n[imu]\n")["SensorBoardIMUInfo"][0]
    assert (tilted["accel_x"], tilted["accel_z"]) == pytest.approx((0.6 * GRAVITY, 0.8 * GRAVITY))


def test_gps_follows_the_ellipsoid(simrun):
    site = "[site]\nlatitude = 45\nlongitude = 10\naltitude = 0\n"
    run = Run(simrun, 10, IDEAL, f"vehicle.heading_rad = {math.radians(120)}\n", site, "[gps]\n",
              hold((1000, 11)))
    fix = run["SensorBoardGPSInfo"][-1]
    # At 45 degrees, a degree is 111,132 m northwards and 78,847 m eastwards.
    assert (fix["latitude"] - 45) * 111_132 == pytest.approx(86.603, abs=0.01)
    assert (fix["longitude"] - 10) * 78_847 == pytest.approx(-50, abs=0.01)
    assert fix.tolist()[4:] == pytest.approx((0, 10, 330, 1, 1.5, 10, 1))


def test_gps_loses_its_fix(simrun):
    run = Run(simrun, 2, "[gps]\n", event("SetParameter", 1, key="gps.satellites", value=3))
    assert list(run["SensorBoardGPSInfo"]["fix_quality"]) == [1, 0]


@pytest.mark.parametrize("table, key, message, fields, scale", [
    ("imu", "accel_noise_mps2", "SensorBoardIMUInfo", ("accel_x", "accel_y"), 1),
    ("imu", "gyro_noise_rad_s", "SensorBoardIMUInfo", ("gyro_x", "gyro_z"), 1),
    ("gps", "position_noise_m", "SensorBoardGPSInfo", ("latitude", "longitude"), 111_000)])
def test_noise_depends_on_seed_and_tick_alone(simrun, table, key, message, fields, scale):
    def readings(rate_hz, seed):
        run = Run(simrun, 40, f"[{table}]\n{key} = 2\nrate_hz = {rate_hz}\nseed = {seed}\n")
        return np.array([run[message][field] * scale for field in fields])

    noise = readings(100, 1)
    assert noise.std(axis=1) == pytest.approx([2, 2], rel=0.05) and abs(noise.mean()) < 0.1
    assert abs(np.corrcoef(noise)[0, 1]) < 0.06
    assert (readings(4, 1) == noise[:, 24::25]).all()
    assert (readings(100, 2) != noise).all()


@PLANTS
def test_sweep_cases_equal_single_runs(simrun, plant):
    scenario = write(simrun, 15, plant, "[imu]\n[gps]\n", drive(5, 2), drive(-2, at_s=4))
    assert_cases_equal_single_runs(simrun, scenario, "event[0].turning_radius", [-3, 0, 0.3, 1, 2])


def stick(forward, turn=0, at_s=0):
    return event("BasestationManualDrive", at_s, forward_backward=forward, turn=turn)


def brake(is_engaged, at_s):
    return event("BasestationManualBrake", at_s, brake=is_engaged)


@PLANTS
@pytest.mark.parametrize("command", [drive(50, 4), stick(50, -10), hold((100, 60))],
                         ids=["drive", "stick", "sequence"])
def test_the_brake_holds_whatever_drives(simrun, plant, command):
    run = Run(simrun, 12, plant, command, brake(True, 3), brake(True, 4), brake(False, 8))
    assert np.ptp(run.x_m[500:801]) == np.ptp(run.heading_rad[500:801]) == 0
    assert run.speed_mps[-1] == pytest.approx(run.speed_mps[300]) and run.speed_mps[300] > 0


@PLANTS
def test_the_stick_asks_for_a_share_of_full_speed_and_turn(simrun, plant):
    settings = "rover.manual_full_scale = 1000\nvehicle.max_yaw_rate_rad_s = 0.4\n"
    run = Run(simrun, 12, plant, settings, mode("MANUAL"), stick(333, 250), stick(-5000, at_s=4),
              stick(0, at_s=9))
    assert run.speed_mps[[400, 900, 1200]] == pytest.approx([0.333, -1, 0])
    assert run.heading_rad[400] - run.heading_rad[300] == pytest.approx(-0.1)
    assert run.heading_rad[1200] == run.heading_rad[400]
    assert run.said("-5000 is clamped to rover.manual_full_scale")


def test_a_centred_stick_stops_only_its_own_driving(simrun):
    run = Run(simrun, 9, IDEAL, drive(9), stick(100, at_s=1), drive(3, at_s=2), stick(0, at_s=3))
    assert (run.final_x_m, run.drive_time_s) == pytest.approx((5, 3))
