"""Starts `simrun serve` as a user does, and ends it."""
import signal
import subprocess
import tempfile
import threading

import pytest

HANG_S = 60
PORT_OPTIONS = {
    "--udp": ["--port"],
    "--zmq": ["--command-port", "--status-port", "--event-port"],
    "--rover": ["--rover-port"],
    "--topics": ["--topics-in-port", "--topics-out-port"],
}


def with_free_ports(arguments):
    """Adds port 0 for each socket that the arguments switch on and give no port for."""
    links = {link for link, options in PORT_OPTIONS.items() if {link, *options} & {*arguments}}
    if not links or ("--lockstep" in arguments and "--zmq" not in links):
        links.add("--udp")
    unset = [name for link in sorted(links) for name in PORT_OPTIONS[link] if name not in arguments]
    return [*arguments, *(word for name in unset for word in (name, "0"))]


class Server:
    """After `listening udp 127.0.0.1:9000`, ports["udp"] is 9000 and hosts["udp"] the address."""

    def __init__(self, program, arguments):
        self.ports, self.hosts = {}, {}
        self._errors = tempfile.TemporaryFile("w+")  # a pipe could fill, and stall the server
        self.process = program.start("serve", *arguments, stderr=self._errors)

    def wait_until_ready(self):
        watchdog = threading.Timer(HANG_S, self.process.kill)
        watchdog.start()
        try:
            for line in self.process.stdout:
                if line == "ready\n":
                    return
                what, _, endpoint = line.strip().removeprefix("listening ").rpartition(" ")
                self.hosts[what], _, port = endpoint.rpartition(":")
                self.ports[what] = int(port)
        finally:
            watchdog.cancel()
        pytest.fail(f"never ready: {self.wait(status=None)}")

    def stop(self, status=0, by=signal.SIGTERM):
        """Sends the signal, then does as `wait`."""
        self.process.send_signal(by)
        return self.wait(status)

    def wait(self, status=0):
        """Its returncode, stderr, and stdout after `ready`. Asserts the status unless None."""
        self.process.wait(HANG_S)
        self._errors.seek(0)
        out, err = self.process.stdout.read(), self._errors.read()
        assert status in (None, self.process.returncode), f"{self.process.returncode}: {out}{err}"
        return subprocess.CompletedProcess(self.process.args, self.process.returncode, out, err)

    def close(self):
        """A test that left it running still fails on a crash or a sanitizer's finding."""
        with self.process, self._errors:
            try:
                if self.process.returncode is None:
                    self.stop()
            finally:
                self.process.kill()


@pytest.fixture
def serve(simrun):
    """serve(*arguments) gives a Server that is ready, on free ports, in `simrun`'s folder."""
    servers = []

    def start(*arguments, program=simrun, free_ports=True):
        words = [str(word) for word in arguments]
        servers.append(Server(program, with_free_ports(words) if free_ports else words))
        servers[-1].wait_until_ready()
        return servers[-1]

    yield start
    try:
        while servers:
            servers.pop().close()
    finally:
        for server in servers:
            server.process.kill()
