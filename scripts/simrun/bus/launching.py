"""Starts `simrun serve` on a free port, and ends it."""

import os
import subprocess
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from .client import Client


class ServerError(RuntimeError):
    """The server did not start, or ended with a failure. The text holds what it printed."""


def _connect(process: "subprocess.Popen[str]") -> Client | None:
    endpoint = ""
    for line in process.stdout or ():
        if line.startswith("listening udp "):
            endpoint = line.split()[-1]
        elif line == "ready\n":
            host, _, port = endpoint.rpartition(":")
            return Client(int(port), host.strip("[]"))
    return None


@contextmanager
def _deadline(process: "subprocess.Popen[str]", timeout_s: float, what: str) -> Iterator[None]:
    """Kills the process if the block takes too long, which ends any wait for its output."""
    expired = threading.Event()

    def expire() -> None:
        expired.set()
        process.kill()

    watchdog = threading.Timer(timeout_s, expire)
    watchdog.start()
    try:
        yield
    finally:
        watchdog.cancel()
    if expired.is_set():
        raise ServerError(f"simrun serve did not {what} within {timeout_s} s, and was killed")


@contextmanager
def launch(*arguments: str | os.PathLike[str],
           program: str | os.PathLike[str] | None = None,
           timeout_s: float = 60) -> Iterator[Client]:
    """Gives a client of `simrun serve ARGUMENTS`. A failed check raises ServerError at the end.

    Unless it is given, the program is $SIMRUN, else `simrun` on the PATH. It has `timeout_s` to
    start, and as long again to end.
    """
    if program is None:
        program = os.environ.get("SIMRUN", "simrun")
    command = [program, "serve", "--port", "0", *arguments]
    with (tempfile.TemporaryFile("w+", errors="replace") as errors,
          subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors, text=True) as process):
        try:
            with _deadline(process, timeout_s, "start"):
                client = _connect(process)
            if client:
                with client:
                    yield client
        finally:
            process.terminate()
            with _deadline(process, timeout_s, "end"):
                printed = process.communicate()[0]
        if process.returncode != 0 or client is None:
            errors.seek(0)
            raise ServerError(
                f"simrun serve ended with status {process.returncode}:\n{printed}{errors.read()}")
