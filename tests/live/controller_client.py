"""A client of the controller protocol that shares no code with simrun."""
import struct
from collections import namedtuple

import zmq

HANG_MS = 60_000

SERVO_ON, SERVO_OFF, RESET, SET_MODE = 0x0101, 0x0102, 0x0103, 0x0104
JOG_START, JOG_STOP, JOG_VELOCITY = 0x0110, 0x0111, 0x0112
MOVE_LINEAR, MOVE_JOINT, MOVE_STOP, MOVE_PAUSE, MOVE_RESUME = range(0x0120, 0x0125)
PROGRAM_START, PROGRAM_STOP, HOME, SET_TOOL, SET_WORKFRAME = 0x130, 0x131, 0x140, 0x150, 0x151
ESTOP, ESTOP_RELEASE, STEP = 0x01F0, 0x01F1, 0x01F2
GET_CONFIG, GET_POSITION, GET_STATUS = 0x0500, 0x0501, 0x0502
STATUS, HEARTBEAT = 0x0300, 0x03F0
STATE_CHANGED, ALARM, MOTION_COMPLETE, PROGRAM_COMPLETE = 0x0400, 0x0401, 0x0410, 0x0411
HOMING_COMPLETE, ESTOP_ASSERTED = 0x0420, 0x0431

# A reply's type and code.
OK, BUSY = (0x0200, 0), (0x0202, 4)
UNKNOWN, INVALID, TIMEOUT = (0x0201, 1), (0x0201, 2), (0x0201, 3)
UNFIT, NOT_READY, UNSAFE = (0x0203, 2), (0x0203, 5), (0x0203, 6)

HEADER = struct.Struct("<4sHHII")
Reply = namedtuple("Reply", "verdict sequence data")
Event = namedtuple("Event", "sequence time_us type code severity text")
Status = namedtuple("Status", """time_us state mode servo program angles speeds torques pose speed
    yaw_rate safety moving motion_type progress planner rx arc gas amps volts line lines""")


def frame(kind, payload=b"", sequence=0, magic=b"ROBO", version=1, length=None):
    length = len(payload) if length is None else length
    return HEADER.pack(magic, version, kind, length, sequence) + payload


def unframe(data):
    magic, version, kind, length, sequence = HEADER.unpack_from(data)
    assert (magic, version, length) == (b"ROBO", 1, len(data) - 16)
    return kind, sequence, data[16:]


def to_status(payload):
    values = struct.unpack("<Q4B24d2dIBBfHHBBffII", payload)
    return Status(*values[:5], *(values[at:at + 6] for at in (5, 11, 17, 23)), *values[29:])


def jog(axis, velocity):
    return struct.pack("<id", axis, velocity)


def move(x_mm, y_mm, speed_mm_s, z_mm=0):
    return struct.pack("<7d", x_mm, y_mm, z_mm, 0, 0, 0, speed_mm_s)


class Client:
    def __init__(self, context, server):
        self.context, self.server, self.sockets = context, server, []
        self.commands = self.connect(zmq.REQ, "command")

    def connect(self, kind, what):
        socket = self.context.socket(kind)
        socket.rcvtimeo = socket.sndtimeo = HANG_MS
        socket.ipv6 = self.server.hosts[what].startswith("[")
        socket.connect(f"tcp://{self.server.hosts[what]}:{self.server.ports[what]}")
        self.sockets.append(socket)
        return socket

    def exchange(self, *frames):
        self.commands.send_multipart(frames)
        (data,) = self.commands.recv_multipart()
        kind, sequence, payload = unframe(data)
        return Reply((kind, *struct.unpack_from("<H", payload)), sequence, payload[2:])

    def command(self, kind, payload=b""):
        return self.exchange(frame(kind, payload)).verdict

    def ask(self, kind, payload=b""):
        reply = self.exchange(frame(kind, payload))
        assert reply.verdict == OK
        return reply.data

    def step(self, ticks):
        return struct.unpack("<q", self.ask(STEP, struct.pack("<I", ticks)))[0]

    def status(self):
        return to_status(self.ask(GET_STATUS))

    def arm(self):
        self.ask(SERVO_ON)
        self.step(5)

    def subscribe(self):
        """Takes steps until the subscription has arrived, and reads up to the present."""
        socket = self.connect(zmq.SUB, "status")
        socket.subscribe(b"")
        for _ in range(HANG_MS // 50):
            now_us = self.step(1) * 10_000
            if socket.poll(50):
                break
        while struct.unpack_from("<Q", socket.recv(), 16)[0] < now_us:
            pass
        return socket

    def events(self):
        socket = self.connect(zmq.PULL, "event")
        return (to_event(data) for data in iter(socket.recv, None))


def to_event(data):
    kind, sequence, payload = unframe(data)
    *numbers, text = struct.unpack("<QHIB128s", payload)
    assert numbers[1] == kind
    return Event(sequence, *numbers, text[:text.index(0)].decode())
