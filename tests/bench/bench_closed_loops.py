"""Sweeps with sensors, a tracked plan, a recorded route and a user's controller."""

import json

import numpy as np

import work
from harness import ROOT, Row, Simrun, best_of, ratio_row, require

CASES = 1024
TRACK = ROOT.parent / "shared/data/routes/around-visnjan-with-car.gpx"
SHUTTLE = "vehicles/shuttle.toml"


def payload_sweep(folder, base, most_kg, more=""):
    """`base` is one of the shipped scenarios or vehicles."""
    extends = f"extends = {json.dumps(str(ROOT / 'scenarios' / base), ensure_ascii=False)}\n"
    grid = {"drivetrain.payload_kg": np.linspace(0, most_kg, CASES).tolist()}
    return Simrun(folder, extends + more + work.sweep_toml(grid), "sweep", ["--jobs", "1"],
                  output=f"sweep-{len(list(folder.iterdir()))}.h5")


def steady_toml(rpm, duration_s):
    step = f"{{ speed_rpm = {rpm}, duration_s = {duration_s} }}"
    return f"duration_s = {duration_s}\n" + work.event_toml("MotorSequence", "steps", [step])


def vehicle_ticks(sweep):
    return round(sweep.summary("duration_s").sum() * work.TICKS_PER_S)


def sensor_row(folder, repeats):
    driving = steady_toml(3500, work.SWEEP_S)
    sensing = payload_sweep(folder, SHUTTLE, 800, driving + "[imu]\n[gps]\n")
    plain = payload_sweep(folder, SHUTTLE, 800, driving)
    sensing_s, plain_s = best_of(repeats, sensing, plain)
    require(np.array_equal(sensing.summary("energy_j"), plain.summary("energy_j")),
            "sensors must not change how the vehicle drives")
    return ratio_row("1,024 shuttles × 600 s, with an IMU and a GPS that nobody reads", sensing_s,
                     "without them", plain_s, 1.1, vehicle_ticks(plain))


def tracker_row(folder, repeats):
    tracking = payload_sweep(folder, "figure_of_eight.toml", 10)
    steady = payload_sweep(folder, "vehicles/small_rover.toml", 10, steady_toml(1500, 26))
    tracking_s, steady_s = best_of(repeats, tracking, steady)
    require(all(tracking.summary("trajectory_time_s") < 25), "every rover must finish its plan")
    require(vehicle_ticks(tracking) == vehicle_ticks(steady), "both must take as many steps")
    return ratio_row("1,024 rovers × 26 s, steered along a figure of eight at every tick",
                     tracking_s, "steady driving", steady_s, None, vehicle_ticks(steady))


def route_row(folder, repeats):
    title = "1,024 shuttles × 600 s, on a recorded GPX track"
    if not TRACK.exists():
        return Row(title, f"skipped: no {TRACK.name}")
    route = (f'duration_s = {work.SWEEP_S}\n[[event]]\nsend = "AutoDriveCommand"\n'
             f"file = {json.dumps(str(TRACK), ensure_ascii=False)}\n")
    following = payload_sweep(folder, SHUTTLE, 800, route)
    steady = payload_sweep(folder, SHUTTLE, 800, steady_toml(3500, work.SWEEP_S))
    following_s, steady_s = best_of(repeats, following, steady)
    require(all(following.summary("distance_m") > 2500), "every shuttle must keep to the track")
    return ratio_row(title, following_s, "steady driving", steady_s, None, vehicle_ticks(steady))


def own_controller_row(folder, repeats):
    duration_s = 60
    steered = payload_sweep(folder, SHUTTLE, 800, f"duration_s = {duration_s}\nvehicle.y_m = 3\n")
    steered.command[0] = ROOT / "build/simrun-own-controller"
    steady = payload_sweep(folder, SHUTTLE, 800, steady_toml(750, duration_s))
    steered_s, steady_s = best_of(repeats, steered, steady)
    require(all(abs(steered.summary("final_y_m")) < 0.1), "every shuttle must reach the line")
    row = ratio_row("1,024 shuttles × 60 s, with a user's C++ Drive at every tick", steered_s,
                    "steady driving", steady_s, None, vehicle_ticks(steady))
    row.target, row.met = "50 ns a tick", steered_s <= 50e-9 * vehicle_ticks(steered)
    return row


def rows(folder, repeats):
    for row in (sensor_row, tracker_row, route_row, own_controller_row):
        yield row(folder, repeats)
