"""The supervisor, driven by scenarios and judged by its log."""
import json
import random
from pathlib import Path

import h5py
import pytest

SCENARIOS = Path(__file__).resolve().parents[3] / "scenarios"
STATES = ["BOOT", "ERROR_LOCKOUT", "ESTOP_ACTIVE", "ESTOP_RESET_NEEDED", "IDLE", "ARMING",
          "OPERATIONAL", "STOPPING"]
BOOT, LOCKOUT, ESTOP, RESET_NEEDED, IDLE, ARMING, OPERATIONAL, STOPPING = STATES
LASTING = "[battery]\nresistance_ohm = 1e-6\n"
ROVER = f"extends = {json.dumps(str(SCENARIOS / 'vehicles/small_rover.toml'))}\n"


def event(at_s, send, **fields):
    lines = "".join(f"{key} = {value}\n" for key, value in fields.items())
    return f'[[event]]\nat_s = {at_s}\nsend = "{send}"\n{lines}'


def command(at_s, name, **fields):
    return event(at_s, "SupervisorCommand", command=f'"{name}"', **fields)


def program(*points, at_s=0, timeout_ms=0):
    nodes = ", ".join(f"{{ target_pos = {list(p)}, timeout_ms = {timeout_ms} }}" for p in points)
    return event(at_s, "AutoDriveCommand", mode='"ManualTuning"', p_gain=0.1, route=f"[{nodes}]")


def drive(at_s, rpm=100):
    return event(at_s, "MotorSequence", cmd_id=99,
                 steps=f"[{{ speed_rpm = {rpm}, duration_s = 100 }}]")


def overheat(at_s, limit_c=10):
    """Moves the motor's limits below its 20 degC, or back above."""
    limits = [("derate", limit_c - 1), ("fault", limit_c)]
    return "".join(event(at_s, "SetParameter", key=f'"protection.motor_{name}_c"', value=value)
                   for name, value in limits)


ON = command(0, "SERVO_ON")


class Run:
    def __init__(self, simrun, *parts, duration_s=10, head=LASTING):
        text = f"duration_s = {duration_s}\n{head}{''.join(parts)}"
        with simrun.log(simrun.write("s.toml", text)) as log:
            self.signals = {name: column[:] for name, column in log["signals"].items()}
            self.responses, self.events, self.statuses = (
                self.rows(log, f"messages/Supervisor{name}")
                for name in ("Response", "Event", "Status"))

    @staticmethod
    def rows(log, path):
        if path not in log:
            return []
        table = log[path][:]

        def plain(name, value):
            if names := h5py.check_enum_dtype(table.dtype[name]):
                return next(text for text, number in names.items() if number == value)
            return value

        return [{name: plain(name, row[name]) for name in table.dtype.names} for row in table]

    def at(self, name, time_s):
        return self.signals[name][round(time_s * 100)]

    def changes(self):
        return [(e["tick"], STATES[e["code"]]) for e in self.events if e["type"] == "STATE_CHANGED"]

    def others(self):
        return [(e["type"], e["code"]) for e in self.events if e["type"] != "STATE_CHANGED"]

    def answers(self):
        return [(r["reply"], r["code"]) for r in self.responses]


# How to be in each state from 2.5 s to 3.5 s.
def reach(state):
    boot_s = 5 if state == BOOT else 0
    table = f"[protection]\n[supervisor]\nboot_s = {boot_s}\narming_s = 2\nstopping_s = 2\n"
    return table + {
        LOCKOUT: overheat(1) + overheat(2, 100),
        ESTOP: command(1, "ESTOP"),
        RESET_NEEDED: command(1, "ESTOP") + command(2, "ESTOP_RELEASE"),
        ARMING: command(2, "SERVO_ON"),
        OPERATIONAL: ON,
        STOPPING: ON + command(2.4, "SERVO_OFF"),
    }.get(state, "")


ANSWERS = {"ok": ("OK", "OK"), "busy": ("BUSY", "ERROR_BUSY"), "safe": ("REJECTED", "ERROR_SAFETY"),
           "wait": ("REJECTED", "ERROR_NOT_READY"), "arm": ("REJECTED", "ERROR_INVALID")}
OK, BUSY, UNSAFE, NOT_READY, ARM = ANSWERS.values()
# A column for each state, in the order of their numbers. A digit is OK, and the state it leads to.
TABLE = """
SERVO_ON      busy safe safe safe 5    ok   ok   busy
SERVO_OFF     ok   ok   ok   ok   ok   4    7    ok
RESET         busy 4    safe 4    ok   ok   ok   ok
SET_MODE      ok   ok   ok   ok   ok   ok   ok   ok
JOG_START     busy safe safe safe wait busy ok   busy
JOG_STOP      ok   ok   ok   ok   ok   ok   ok   ok
JOG_VELOCITY  busy safe safe safe wait busy wait busy
MOVE_LINEAR   busy safe safe safe wait busy ok   busy
MOVE_JOINT    arm  arm  arm  arm  arm  arm  arm  arm
MOVE_STOP     ok   ok   ok   ok   ok   ok   ok   ok
MOVE_PAUSE    busy safe safe safe wait busy ok   busy
MOVE_RESUME   busy safe safe safe wait busy ok   busy
PROGRAM_START busy safe safe safe wait busy ok   busy
PROGRAM_STOP  ok   ok   ok   ok   ok   ok   ok   ok
HOME          busy safe safe safe wait busy ok   busy
SET_TOOL      arm  arm  arm  arm  arm  arm  arm  arm
SET_WORKFRAME arm  arm  arm  arm  arm  arm  arm  arm
GET_STATUS    ok   ok   ok   ok   ok   ok   ok   ok
ESTOP         2    2    ok   2    2    2    2    2
ESTOP_RELEASE ok   ok   3    ok   ok   ok   ok   ok
"""


@pytest.mark.parametrize("name, state, cell", [
    (name, state, cell) for name, *cells in map(str.split, TABLE.strip().splitlines())
    for state, cell in zip(STATES, cells, strict=True)])
def test_every_command_in_every_state(simrun, name, state, cell):
    run = Run(simrun, reach(state), program((5, 0)),
              command(3, name, sequence=7, velocity=1, x_m=5, mode='"AUTO"'), duration_s=3.5)
    assert STATES[int(run.at("supervisor_state", 3))] == state
    assert [(r["tick"], r["command"]) for r in run.responses if r["sequence"] == 7] == [(300, name)]
    assert run.answers()[-1] == ANSWERS.get(cell, OK)
    assert run.at("supervisor_state", 3.5) == (int(cell) if cell.isdigit() else STATES.index(state))
    moves = state == OPERATIONAL and name in ("JOG_START", "MOVE_LINEAR", "PROGRAM_START")
    assert (run.at("distance_m", 3.5) > 0) == moves


@pytest.mark.parametrize("state", STATES)
def test_only_operational_lets_other_commanders_move(simrun, state):
    run = Run(simrun, reach(state), drive(3), event(3, "Steering", yaw_rate_rad_s=1))
    expected = 0.5 if state == OPERATIONAL else 0
    assert (run.at("distance_m", 3.5), run.at("heading_rad", 3.5)) == pytest.approx([expected] * 2)


@pytest.mark.parametrize("state", STATES)
def test_a_fault_in_every_state(simrun, state):
    run = Run(simrun, reach(state), overheat(3), command(3.2, "RESET"), duration_s=3.5)
    assert run.statuses[-1]["state"] == (ESTOP if state == ESTOP else LOCKOUT)
    assert run.statuses[-1]["safety_status"] == 512 + (state == ESTOP)
    assert run.others()[-1] == ("FAULT", 2) and run.answers()[-1] == UNSAFE


def test_a_fault_outlasts_an_emergency_stop(simrun):
    run = Run(simrun, reach(ESTOP), overheat(2), command(3, "ESTOP_RELEASE"))
    assert run.changes()[-2:] == [(300, RESET_NEEDED), (300, LOCKOUT)]
    assert run.others() == [("ESTOP_ASSERTED", 0), ("FAULT", 2), ("ESTOP_RELEASED", 0)]


def test_timed_transitions(simrun):
    run = Run(simrun, "[supervisor]\nboot_s = 1\narming_s = 0.5\nstopping_s = 0.2\n",
              command(2, "SERVO_ON"), command(3, "SERVO_OFF"))
    assert run.changes() == [(100, IDLE), (200, ARMING), (250, OPERATIONAL), (300, STOPPING),
                             (320, IDLE)]


def test_the_first_command_works_and_every_state_is_reported(simrun):
    run = Run(simrun, ON, command(1, "GET_STATUS"))
    assert [(s["tick"], s["state"], s["servo_enabled"] in (1, "TRUE")) for s in run.statuses] == [
        (0, BOOT, False), (0, IDLE, False), (0, ARMING, False), (5, OPERATIONAL, True),
        (100, OPERATIONAL, True)]


@pytest.mark.parametrize("velocity", [1, -1])
def test_stopping_lasts_until_a_mass_is_at_rest(simrun, velocity):
    run = Run(simrun, ON, command(1, "JOG_START", velocity=velocity), command(4, "SERVO_OFF"),
              head=ROVER)
    tick, state = run.changes()[-1]
    assert state == IDLE and abs(tick - 450) <= 1  # 1 m/s at 2 m/s^2
    assert run.signals["speed_mps"][tick - 1] != 0 == run.signals["speed_mps"][tick]


def test_a_pack_that_drives_on_when_empty_is_no_fault(simrun):
    run = Run(simrun, ON, command(0.1, "JOG_START", velocity=2), head="")
    assert run.signals["soc_percent"][-1] == 0 and run.signals["speed_mps"][-1] == 2


def test_an_empty_pack_locks_out(simrun):
    run = Run(simrun, ON, command(0.1, "JOG_START", velocity=2), command(9, "RESET"),
              head="[battery]\nstop_when_empty = true\n")
    empty = (run.signals["soc_percent"] <= 0).argmax()
    assert run.changes()[-1] == (empty, LOCKOUT) and run.others() == [("FAULT", 1)]
    assert run.signals["x_m"][empty] == run.at("x_m", 10) > 0 and run.answers()[-1] == UNSAFE


@pytest.mark.parametrize("mode, speed_mps", [("AUTO", 1), ("T1", 0.25), ("T2", 1)])
@pytest.mark.parametrize("motion", [
    drive(1), command(1, "JOG_START", velocity=1), command(1, "MOVE_LINEAR", x_m=50),
    program((50, 0)) + command(1, "PROGRAM_START")], ids=["outside", "jog", "move", "program"])
def test_modes_pause_and_stop_bind_every_motion(simrun, motion, mode, speed_mps):
    run = Run(simrun, ON, command(0, "SET_MODE", mode=f'"{mode}"'), motion,
              command(3, "MOVE_PAUSE"), command(5, "MOVE_RESUME"), command(6, "MOVE_STOP"))
    assert [run.at("x_m", s) / speed_mps for s in (3, 5, 6, 10)] == pytest.approx([2, 2, 3, 3])
    assert run.at("supervisor_mode", 1) == ["AUTO", "T1", "T2"].index(mode)


def test_t1_says_that_it_limits(simrun):
    run = Run(simrun, '[supervisor]\nmode = "T1"\n', ON, command(1, "JOG_START", velocity=0.2),
              command(2, "JOG_VELOCITY", velocity=-1))
    assert [e["tick"] for e in run.events if e["type"] == "LIMIT_TRIGGERED"] == [200]


def test_a_jog_drives_and_turns(simrun):
    run = Run(simrun, ON, command(1, "JOG_START", velocity=1),
              command(2, "JOG_VELOCITY", axis=1, velocity=0.5), command(4, "JOG_STOP"))
    assert (run.at("distance_m", 10), run.at("heading_rad", 10)) == pytest.approx((3, 1))


def test_a_jog_outlasts_the_longest_motor_step(simrun):
    text = f"duration_s = 5001\n{LASTING}{ON}{command(1, 'JOG_START', velocity=1)}"
    assert simrun.summary(simrun.write("s.toml", text))["final_x_m"] == pytest.approx(5000)


@pytest.mark.parametrize("motion", ["JOG_START", "MOVE_LINEAR"])
def test_another_commander_ends_a_motion(simrun, motion):
    run = Run(simrun, ON, command(1, motion, velocity=1, x_m=50), drive(2, -100),
              command(3, "JOG_STOP"))
    assert run.others() == [("ALARM", 4)] and run.statuses[-1]["motion_type"] == "NONE"
    assert run.at("x_m", 10) == pytest.approx(-7)


def test_move_and_home(simrun):
    run = Run(simrun, "[vehicle]\nx_m = 1\ny_m = 2\n", ON,
              command(1, "MOVE_LINEAR", x_m=5, y_m=2, speed_mps=2), command(4, "HOME"))
    assert run.others() == [("MOTION_COMPLETE", 0), ("HOMING_COMPLETE", 0)]
    assert [run.at("x_m", s) for s in (2, 4, 10)] == pytest.approx([3, 5, 1], abs=0.101)
    progress = [s["motion_progress"] for s in run.statuses if s["tick"] <= 200]
    assert progress[-1] == pytest.approx(0.5, abs=0.011) and progress == sorted(progress)
    assert run.statuses[-1]["motion_progress"] == 1


def test_a_long_program_waits_and_counts_its_lines(simrun):
    run = Run(simrun, ON, program(*[(x, 0) for x in range(1, 21)], at_s=1),
              command(2, "PROGRAM_START"), program((0, 0), at_s=3), duration_s=25)
    assert run.at("x_m", 2) == 0 and run.at("x_m", 25) == pytest.approx(20, abs=0.101)
    lines = {(s["program_line"], s["program_total_lines"]) for s in run.statuses}
    assert lines == {(0, 0), (0, 1)} | {(line, 20) for line in range(21)}
    assert run.others() == [("PROGRAM_COMPLETE", 0)]


def test_a_missed_node_is_an_alarm(simrun):
    run = Run(simrun, ON, program((9, 0), timeout_ms=1000), command(1, "PROGRAM_START"))
    assert run.others() == [("ALARM", 3)] and run.statuses[-1]["state"] == OPERATIONAL


@pytest.mark.parametrize("stop", [
    ["PROGRAM_STOP"], ["MOVE_PAUSE", "PROGRAM_STOP"], ["ESTOP", "ESTOP_RELEASE", "RESET"],
    ["MOVE_PAUSE", "SERVO_OFF"]], ids="+".join)
def test_a_stopped_program_stays_stopped(simrun, stop):
    run = Run(simrun, ON, program((9, 0)), command(1, "PROGRAM_START"),
              *[command(2, name) for name in stop], command(3, "SERVO_ON"),
              command(9, "JOG_START", velocity=-1))
    assert [run.at("x_m", s) for s in (2, 9, 10)] == pytest.approx([1, 1, 0])


def test_refused_arguments_and_busy_motions(simrun):
    run = Run(simrun, ON, command(1, "PROGRAM_START"), command(1, "JOG_START", axis=2),
              command(1, "MOVE_LINEAR", speed_mps=-1), command(1, "MOVE_LINEAR", x_m=1e300),
              command(1, "MOVE_PAUSE"), command(1, "HOME"), command(1, "MOVE_RESUME"),
              command(2, "MOVE_LINEAR", x_m=3), command(3, "HOME"), command(3, "JOG_START"))
    invalid = ("ERROR", "ERROR_INVALID")
    assert run.answers() == [OK, NOT_READY, ARM, invalid, invalid, OK, BUSY, OK, OK, BUSY, BUSY]
    assert run.at("x_m", 10) == pytest.approx(3, abs=0.101)


def test_it_is_off_unless_asked_for(simrun):
    run = Run(simrun, drive(0))
    assert "supervisor_state" not in run.signals and not run.statuses


@pytest.mark.parametrize("head", [LASTING, "", ROVER], ids=["ideal", "emptying", "mass"])
def test_sweep_cases_equal_single_runs(simrun, head):
    text = "".join([
        f"duration_s = 20\n{head}", ON, command(0.5, "MOVE_LINEAR", x_m=6, y_m=3, speed_mps=1),
        command(4, "SERVO_OFF"), command(4.4, "SERVO_ON"), command(6, "HOME"),
        '[sweep.vary]\n"event[1].speed_mps" = [0.3, 0.6, 1, 1.5, 2]\n',
        '"supervisor.arming_s" = [0, 0.3]\n'])
    with simrun.log("sweep", simrun.write("s.toml", text), output="sweep.h5") as sweep:
        assert len(set(sweep["summary/energy_j"][:])) >= 5
        for case in range(10):
            with simrun.log("sweep", "s.toml", "--case", case) as single:
                for key in ("final_x_m", "final_y_m", "distance_m", "energy_j"):
                    assert sweep["summary"][key][case] == single["summary"].attrs[key]


@pytest.mark.parametrize("seed", range(6))
def test_random_commands_are_answered_and_never_break_the_rules(simrun, seed):
    """Each gives every field, as a recorded command does."""
    draw = random.Random(seed)
    names = [line.split()[0] for line in TABLE.strip().splitlines()]
    names += ["SERVO_ON", "RESET", "ESTOP_RELEASE", "JOG_START", "MOVE_STOP"] * 4
    ticks = sorted(draw.randrange(3000) for _ in range(600))
    commands = [
        command(tick / 100, draw.choice(names), sequence=number, axis=draw.randrange(-1, 3),
                mode=draw.choice(['"AUTO"', '"T1"', '"T2"']), x_m=draw.uniform(-1, 1),
                y_m=draw.uniform(-1, 1), velocity=draw.choice([0, 1, -2, 1e308]),
                speed_mps=draw.choice([0, -1, 1e-300, 2, 1e308]))
        for number, tick in enumerate(ticks)]
    run = Run(simrun, program((1, 0), (1, 1)), *commands, duration_s=31,
              head="[battery]\nresistance_ohm = 1e-9\n")
    assert [(r["sequence"], r["tick"]) for r in run.responses] == list(enumerate(ticks))
    assert run.at("distance_m", 31) > 0
    statuses = {s["tick"]: s for s in run.statuses}
    status = statuses[0]
    for tick in range(3100):
        status = statuses.get(tick, status)
        if status["state"] != OPERATIONAL or status["is_paused"] in (1, "TRUE"):
            assert run.signals["speed_mps"][tick + 1] == 0
            assert run.signals["heading_rad"][tick + 1] == run.signals["heading_rad"][tick]
        elif status["mode"] == "T1":
            assert abs(run.signals["speed_mps"][tick + 1]) <= 0.25
    simrun("replay", "out.h5")
