"""The clients in docs/examples/links do what they say, against a real server."""
import os
import subprocess
import sys

from proto_clients import HANG_S, LASTING_PACK, PROTOS


def words_printed_by(name, server, *sockets, folder):
    subprocess.run(["protoc", f"-I{PROTOS}", f"--python_out={folder}", "rover.proto",
                    "topics.proto"], check=True)
    ports = [str(server.ports[socket]) for socket in sockets]
    return subprocess.check_output(
        [sys.executable, PROTOS.parent / f"examples/links/{name}.py", *ports], text=True,
        env={**os.environ, "PYTHONPATH": str(folder)}, timeout=HANG_S).split()


def test_the_controller_jogs_for_two_seconds_at_500_mm_a_second(serve, tmp_path):
    server = serve("--zmq", "--lockstep")
    assert words_printed_by("controller", server, "command", folder=tmp_path) == ["1000"]


def test_the_rover_counts_down_two_metres(serve, tmp_path):
    server = serve("--rover", "--speed", 4, *LASTING_PACK)
    left_m = [float(word) for word in words_printed_by("rover", server, "rover", folder=tmp_path)]
    assert left_m == sorted(left_m, reverse=True) and (left_m[0], left_m[-1]) == (2, 0)


def test_the_trajectory_is_completed(serve, tmp_path):
    server = serve("--topics", "--speed", 4, *LASTING_PACK)
    states = words_printed_by("topics", server, "topics-in", "topics-out", folder=tmp_path)
    assert states == ["TRACKING", "COMPLETE"]
