"""Starts `simrun serve` on a free port, and ends it."""

import os
import subprocess
import tempfile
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
def launch(*arguments: str | os.PathLike[str],
           program: str | os.PathLike[str] | None = None) -> Iterator[Client]:
    """Gives a client of `simrun serve ARGUMENTS`. A failed check raises ServerError at the end.

    Unless it is given, the program is $SIMRUN, else `simrun` on the PATH.
    """
    if program is None:
        program = os.environ.get("SIMRUN", "simrun")
    command = [program, "serve", "--port", "0", *arguments]
    with (tempfile.TemporaryFile("w+", errors="replace") as errors,
          subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors, text=True) as process):
        try:
            if client := _connect(process):
                with client:
                    yield client
        finally:
            process.terminate()
            printed = process.communicate()[0]
        if process.returncode != 0 or client is None:
            errors.seek(0)
            raise ServerError(
                f"simrun serve ended with status {process.returncode}:\n{printed}{errors.read()}")
