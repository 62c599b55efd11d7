"""Who commanded the motor. A log names no senders, so this follows from the order of messages."""

import numpy as np

from ...log import Array
from ...run import Run
from .changes import blocks, changes

MODEL_OF_REQUEST = {"AutoDriveCommand": "autopilot", "TrajectoryPlan": "trajectory",
                    "DrivingBoardMotorMessage": "rover"}
EVENTS = "events"
ANSWER_TICKS = 2  # a route that begins on its first node drives off a tick later

Claim = tuple[int, int, str]  # seq, tick and commander


def commanders(run: Run) -> tuple[Array, Array]:
    """Times, and the commander from each on, or "". Nothing if messages may be missing."""
    status = changes(run, "MotorStatus", lambda rows: [rows["cmd_id"], rows["is_active"]])
    if not status or "messages" in run.scenario.get("log", {}):
        return np.empty(0), np.empty(0)
    handed = handovers(run)
    moments = sorted([*zip(status["seq"].tolist(), status["tick"].tolist(),
                           status["is_active"].tolist()),
                      *((seq, tick, None) for seq, tick, _ in handed)])
    claims = sorted(requests(run) + handed, reverse=True)
    unasked = unasked_commanders(run)
    claim: Claim | None = None
    is_active = False
    name_from: dict[int, str] = {}
    for seq, tick, is_now_active in moments:
        while claims and claims[-1][0] <= seq:
            claim = claims.pop()
        is_active = is_active if is_now_active is None else is_now_active
        name = unasked
        if claim and (not unasked or tick - claim[1] <= ANSWER_TICKS):
            name = claim[2]
        name_from[tick] = (name or "unknown") if is_active else ""
    return np.array(list(name_from)) * run.dt_us / 1e6, np.array(list(name_from.values()))


def unasked_commanders(run: Run) -> str:
    """Those that send speeds without a request in the log."""
    sent = {event["send"] for event in run.scenario.get("event", [])}
    return " or ".join([EVENTS] * bool(sent & {"MotorSequence", "MotorRamp"})
                       + ["profile"] * ("profile" in run.scenario))


def requests(run: Run) -> list[Claim]:
    claims = [(seq, tick, model) for message, model in MODEL_OF_REQUEST.items()
              for block in blocks(run, message) for seq, tick in block[["seq", "tick"]].tolist()]
    if run.message_count("SupervisorCommand"):
        sent = run.message_columns("SupervisorCommand")
        is_jog = (sent["command"] == "JOG_START") | (sent["command"] == "JOG_VELOCITY")
        claims += [(seq, tick, "supervisor") for seq, tick in
                   zip(sent["seq"][is_jog].tolist(), sent["tick"][is_jog].tolist())]
    return claims


def handovers(run: Run) -> list[Claim]:
    if not run.message_count("MotorHandover"):
        return []
    handed = run.message_columns("MotorHandover")
    return [(seq, tick, EVENTS if name == "outside" else name) for seq, tick, name in
            zip(handed["seq"].tolist(), handed["tick"].tolist(), handed["to"])]
