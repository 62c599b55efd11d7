"""A client for the UDP vehicle bus of `simrun serve`. It needs only the standard library.

    from simrun.bus import launch, messages as m

    with launch("--lockstep") as bus:
        bus.send(m.MotorSequence(cmd_id=1, steps=[m.MotorSubCmd(100, 1_000_000)]))
        bus.step(100)
        position_m = bus.ask(m.KinematicsRequest(), m.KinematicsData).position_m
"""

from .client import Client, MessagesLost, SessionEnded
from .launching import ServerError, launch

__all__ = ["Client", "MessagesLost", "ServerError", "SessionEnded", "launch"]
