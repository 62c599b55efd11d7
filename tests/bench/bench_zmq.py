"""Commands over `serve --zmq`, beside a bare ZeroMQ echo server."""

import struct
import subprocess
import sys
import time
from contextlib import contextmanager

import numpy as np
import zmq

from harness import SIMRUN, Row, require

REQUESTS = 5000
HANG_MS = 10_000
SET_MODE = struct.pack("<4sHHIIB", b"ROBO", 1, 0x0104, 1, 0, 0)
ACCEPTED = struct.pack("<4sHHIIH", b"ROBO", 1, 0x0200, 2, 0, 0)

# The proxy loops inside libzmq, so no Python runs for a request.
ECHO = """
import zmq
socket = zmq.Context().socket(zmq.ROUTER)
print(f"listening command 127.0.0.1:{socket.bind_to_random_port('tcp://127.0.0.1')}", flush=True)
zmq.proxy(socket, socket)
"""


@contextmanager
def client_of(*command):
    pipes = dict(stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    with subprocess.Popen(command, **pipes) as server, zmq.Context() as context:
        try:
            line = server.stdout.readline()
            require(line.startswith("listening command "), f"{command[0]} did not start")
            with context.socket(zmq.REQ) as socket:
                socket.linger = 0
                socket.connect(f"tcp://{line.split()[-1]}")
                socket.rcvtimeo = HANG_MS
                yield socket
        finally:
            server.terminate()


def measure(socket, expected):
    """The 99th percentile of the round trip in seconds, and requests a second."""
    times_s = []
    for _ in range(REQUESTS):
        start = time.perf_counter()
        socket.send(SET_MODE)
        reply = socket.recv()
        times_s.append(time.perf_counter() - start)
        require(reply == expected, f"the reply was {reply!r}")
    return np.percentile(times_s, 99), REQUESTS / sum(times_s)


def rows(folder, repeats):
    ports = ("--command-port", "0", "--status-port", "0", "--event-port", "0")
    with client_of(SIMRUN, "serve", *ports) as ours, client_of(sys.executable, "-c", ECHO) as bare:
        rounds = np.array([[measure(ours, ACCEPTED), measure(bare, SET_MODE)]
                           for _ in range(repeats)])
    trip_s, bare_trip_s = rounds[:, :, 0].min(axis=0)
    rate, bare_rate = rounds[:, :, 1].max(axis=0)
    yield Row("ZeroMQ command: round trip, 99th percentile", f"{trip_s * 1e3:.3f} ms",
              f"bare echo: {bare_trip_s * 1e3:.3f} ms", f"{trip_s / bare_trip_s:.2f}×",
              "under 1 ms", trip_s < 1e-3)
    yield Row("ZeroMQ commands a second, one at a time", f"{rate:,.0f}",
              f"bare echo: {bare_rate:,.0f}", f"{rate / bare_rate:.2f}×", "over 1,000", rate > 1000)
