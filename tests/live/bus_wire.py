"""The vehicle bus by socket and struct alone. The layouts are the protocol's, not simrun's."""
import socket
import struct

HANG_S = 60
LOG, STATE, KINEMATICS, POWER, THERMAL, ACK, WANTED, ROUTE_STATUS, STEP_DONE = (
    0, 3, 21, 31, 41, 50, 51, 61, 91)
REPLIES = {LOG: "<255sB32s", STATE: "<B", KINEMATICS: "<IIff", POWER: "<IffB3x", THERMAL: "<ff",
           ACK: "<I", WANTED: "<ff", ROUTE_STATUS: "<IB?Bx32fB3x4I", STEP_DONE: "<qI??2x"}
INBOUND_SIZES = {2: 1, 10: 48, 20: 1, 30: 1, 40: 1, 52: 36, 60: 180}
READY, EXECUTING = 1, 2
ECO, PERFORMANCE, MANUAL = range(3)


def request(reply_id):
    return struct.pack("<HB", reply_id - 1, 0)


def step_request(ticks):
    return struct.pack("<HI", 90, ticks)


def sequence(cmd_id, *steps, count=None):
    """Each step is (rpm, microseconds)."""
    head = struct.pack("<HIB3x", 10, cmd_id, len(steps) if count is None else count)
    return head + b"".join(struct.pack("<h2xI", *step) for step in steps).ljust(40, b"\0")


def region(region_id, bounds=(0, 0, 0, 0), ambient_c=20, incline=0, friction=1, max_rpm=0):
    return struct.pack("<HI8f", 52, region_id, *bounds, ambient_c, incline, friction, max_rpm)


def route(*nodes, name=b"", mode=MANUAL, gain=1, tuned=0, transform=(0,) * 9, count=None):
    """Each node is (x, y, timeout in ms)."""
    head = struct.pack("<H32sB3xfB3x9fB3x", 60, name, mode, gain, tuned, *transform,
                       len(nodes) if count is None else count)
    return head + b"".join(struct.pack("<ffH2x", *node) for node in nodes).ljust(96, b"\0")


def text(field):
    return field.rstrip(b"\0").decode()


class Bus:
    def __init__(self, port, host="127.0.0.1"):
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        self.socket = socket.socket(family, socket.SOCK_DGRAM)
        self.socket.settimeout(HANG_S)
        self.socket.connect((host, port))
        self.send = self.socket.send

    def __del__(self):
        self.socket.close()

    def receive(self):
        """(id, fields). Every datagram must have its layout's size, and zeros for padding."""
        datagram = self.socket.recv(65536)
        (message_id,), payload = struct.unpack_from("<H", datagram), datagram[2:]
        fields = struct.unpack(REPLIES[message_id], payload)
        assert struct.pack(REPLIES[message_id], *fields) == payload
        return message_id, fields

    def until(self, wanted_id):
        """The fields of the next such message. What came before it is left in `passed`."""
        self.passed = []
        while (message := self.receive())[0] != wanted_id:
            self.passed.append(message)
        return message[1]

    def ask(self, reply_id):
        self.send(request(reply_id))
        return self.until(reply_id)

    def step(self, ticks):
        self.send(step_request(ticks))
        tick, _, has_more, _ = self.until(STEP_DONE)
        assert not has_more, "too much was sent for one request"
        return tick

    def during(self, ticks, wanted_id):
        self.step(ticks)
        return [fields for message_id, fields in self.passed if message_id == wanted_id]


def connect(server):
    return Bus(server.ports["udp"], server.hosts["udp"].strip("[]"))
