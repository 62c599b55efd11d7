"""Round trips on the UDP vehicle bus, against a bare echo server; and the clock over a minute."""

import socket
import struct
import sys
import time
from contextlib import contextmanager

from harness import Row, require
from live import listening, round_trip_rows, serving

DRIFT_SPAN_S = 60
TICK_S = 0.01
TIMEOUT_S = 5

SEQUENCE = struct.pack("<HIB3xh2xI32x", 10, 1, 1, 10, 1_000_000)
STATE_REQUEST, STATE_ID, EXECUTING = b"\x02\x00\x00", b"\x03\x00", b"\x02"
CLOCK_REQUEST, CLOCK_ID = struct.pack("<HI", 90, 0), b"\x5b\x00"

# It gets the same two datagrams a trip as simrun does, and like it answers only the second.
ECHO = """
import socket
link = socket.socket(type=socket.SOCK_DGRAM)
link.bind(("127.0.0.1", 0))
print(f"listening udp 127.0.0.1:{link.getsockname()[1]}\\nready", flush=True)
while True:
    link.recv(512)
    link.sendto(*link.recvfrom(512))
"""


@contextmanager
def connected(server):
    with server as ports, socket.socket(type=socket.SOCK_DGRAM) as link:
        link.connect(("127.0.0.1", ports["udp"]))
        link.settimeout(TIMEOUT_S)
        yield link


def ask(link, request, reply_id):
    link.send(request)
    deadline = time.monotonic() + TIMEOUT_S
    while not (reply := link.recv(512)).startswith(reply_id):  # a heartbeat
        require(time.monotonic() < deadline, "a reply was lost")
    return reply[2:]


def command(link, reply_id, expected):
    """A MotorSequence has no reply of its own, so a StateRequest follows it."""
    def trip():
        link.send(SEQUENCE)
        require(ask(link, STATE_REQUEST, reply_id) == expected, "a command was not carried out")
    return trip


def clock_lag_s(link):
    """Wall time less virtual time. Its least value over many ticks is that just after a step."""
    lags, end = [], time.monotonic() + 3
    while time.monotonic() < end:
        (tick,) = struct.unpack_from("<q", ask(link, CLOCK_REQUEST, CLOCK_ID))
        lags.append(time.monotonic() - tick * TICK_S)
    return min(lags)


def drift_row(link):
    first_s = clock_lag_s(link)
    end = time.monotonic() + DRIFT_SPAN_S
    while time.monotonic() < end:
        link.recv(512)  # unread heartbeats would fill the socket's queue, and crowd out the reply
    drift_s = clock_lag_s(link) - first_s
    return Row(f"Paced clock: drift in {DRIFT_SPAN_S} s", f"{drift_s * 1e3:+.3f} ms",
               target="under 1 ms", met=abs(drift_s) < 1e-3)


def rows(folder, repeats):
    with (connected(serving("--port", 0)) as simrun,
          connected(listening(sys.executable, "-c", ECHO)) as echo):
        yield from round_trip_rows("UDP", repeats, command(simrun, STATE_ID, EXECUTING),
                                   command(echo, STATE_REQUEST[:2], STATE_REQUEST[2:]),
                                   "Python echo server")
    with connected(serving("--port", 0)) as simrun:
        yield drift_row(simrun)
