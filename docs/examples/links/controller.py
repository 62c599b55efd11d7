"""Jogs the vehicle for two seconds over the controller link, and prints its x in millimetres.

    simrun serve --zmq --lockstep
    python3 controller.py 5555
"""

import struct
import sys

import zmq

SERVO_ON, JOG_START, STEP, GET_POSITION = 0x0101, 0x0110, 0x01F2, 0x0501

socket = zmq.Context().socket(zmq.REQ)
socket.connect(f"tcp://127.0.0.1:{sys.argv[1]}")


def request(kind: int, payload: bytes = b"") -> bytes:
    socket.send(struct.pack("<4sHHII", b"ROBO", 1, kind, len(payload), 0) + payload)
    reply: bytes = socket.recv()
    (code,) = struct.unpack_from("<H", reply, 16)
    if code != 0:
        raise RuntimeError(f"request {kind:#06x} was refused with code {code}")
    return reply[18:]


request(SERVO_ON)
request(STEP, struct.pack("<I", 5))  # The servo takes five ticks to arm.
request(JOG_START, struct.pack("<id", 0, 500))  # Axis 0 drives, in mm/s.
request(STEP, struct.pack("<I", 200))
x_mm, *_ = struct.unpack("<6d", request(GET_POSITION))
print(round(x_mm))
