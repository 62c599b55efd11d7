"""Scenario text for the tests of trajectories, health and rover commands."""
import json
import math
from pathlib import Path

SMALL_ROVER = Path(__file__).resolve().parents[2] / "scenarios/vehicles/small_rover.toml"
IDEAL = "battery.resistance_ohm = 0\n"
FINE = IDEAL + "vehicle.mps_per_rpm = 0.0005\n"
MASS = f"extends = {json.dumps(str(SMALL_ROVER))}\n"


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml, value)) + "]"
    return json.dumps(value)


def event(send, at_s=0, **fields):
    fields = dict(send=send, at_s=at_s, **fields)
    return "[[event]]\n" + "".join(f"{key} = {toml(value)}\n" for key, value in fields.items())


def hold(*steps, at_s=0):
    return event("MotorSequence", at_s, steps=[dict(speed_rpm=r, duration_s=s) for r, s in steps])


def supervise(command, at_s=0, **fields):
    return event("SupervisorCommand", at_s, command=command, **fields)


def interrupted():
    """A supervisor that allows 0.25 m/s from 3 s on, holds still from 6 s, and lets go at 9 s."""
    return (supervise("SERVO_ON") + supervise("SET_MODE", 3, mode="T1") + supervise("MOVE_PAUSE", 6)
            + supervise("SET_MODE", 9, mode="AUTO") + supervise("MOVE_RESUME", 9))


def point(t, x, y=0, heading=0, speed=0, turn=0):
    orientation = [0, 0, math.sin(heading / 2), math.cos(heading / 2)]
    return dict(t=t, pose=dict(position=[x, y, 0], orientation=orientation),
                velocity=dict(linear=[speed, 0, 0], angular=[0, 0, turn]))


def write(simrun, duration_s, *parts):
    return simrun.write("s.toml", f"duration_s = {duration_s}\n" + "".join(parts))


class Run:
    """A run's signals and summary as attributes, and its messages by name."""

    def __init__(self, simrun, duration_s, *parts):
        with simrun.log(write(simrun, duration_s, *parts)) as log:
            vars(self).update(log["summary"].attrs)
            vars(self).update({name: column[:] for name, column in log["signals"].items()})
            self.messages = {name: table[:] for name, table in log["messages"].items()}

    def __getitem__(self, name):
        return self.messages[name]

    def said(self, words):
        return any(words in text.decode() for text in self["Log"]["text"])


def assert_cases_equal_single_runs(simrun, scenario, key, values):
    text = simrun.read(scenario).decode() + f'[sweep.vary]\n"{key}" = {toml(values)}\n'
    with simrun.log("sweep", simrun.write("sweep.toml", text), output="sweep.h5") as sweep:
        for case, value in enumerate(values):
            alone = simrun.summary(scenario, "--set", f"{key}={value}")
            for name, column in sweep["summary"].items():
                assert (None if math.isnan(column[case]) else column[case]) == alone[name], name
