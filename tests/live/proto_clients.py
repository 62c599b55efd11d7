"""What the tests of the protobuf links share: protoc's classes, steps, and damaged bytes."""
import functools
import importlib.util
import re
import socket
import struct
import subprocess
import tempfile
from pathlib import Path

HANG_S = 60
PROTOS = Path(__file__).resolve().parents[2] / "docs/proto"
LASTING_PACK = ("--set", "battery.resistance_ohm=0.0001")
# Field 99 as a varint, 8 bytes, a string, a group that holds a varint, and 4 bytes.
UNKNOWN_FIELDS = bytes.fromhex("9806ff01 99060102030405060708 9a06026869 9b0608019c06 9d0601020304")


@functools.cache
def classes(name):
    """The module that protoc makes of a file that the manual gives to users."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["protoc", f"-I{PROTOS}", f"--python_out={folder}", f"{name}.proto"],
                       check=True)
        spec = importlib.util.spec_from_file_location(f"{name}_pb2", f"{folder}/{name}_pb2.py")
        module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
    return module


def udp_socket():
    link = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    link.bind(("127.0.0.1", 0))
    link.settimeout(HANG_S)
    return link


def step(server, ticks):
    """Takes steps over the vehicle bus, and asks again while the server stops early."""
    with udp_socket() as bus:
        def request(count):
            bus.sendto(struct.pack("<HI", 90, count), ("127.0.0.1", server.ports["udp"]))
            while (reply := bus.recv(4096))[:2] != struct.pack("<H", 91):
                pass
            return struct.unpack_from("<q4x?", reply, 2)

        goal = request(0)[0] + ticks
        tick, has_more = request(ticks)
        while has_more:
            tick, has_more = request(goal - tick)


def delimited(number, content):
    """A field below 16 whose content is below 128 bytes."""
    return bytes([number << 3 | 2, len(content)]) + content


def damaged(samples, count, rng):
    """Random bytes, and samples with bytes changed, added or taken out. None is empty."""
    for _ in range(count):
        data = bytearray(rng.choice(samples) if rng.random() < 0.8 else rng.randbytes(40))
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data) + 1)
            data[at:at + rng.choice([0, 1, 1, 1, 9])] = rng.randbytes(rng.choice([0, 1, 1, 1, 4]))
        yield bytes(data) or b"\xff"


def tally(done, link):
    """The counts that a link prints at the end."""
    return [int(n) for n in re.findall(r"\d+", re.search(rf"^{link}: .*", done.stderr, re.M)[0])]


def assert_replays(simrun, done):
    """For a session with `--record session.toml`."""
    assert simrun.summary("session.toml")["digest"] in done.stdout
