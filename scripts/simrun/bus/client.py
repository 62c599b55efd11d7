"""One socket to a running `simrun serve`."""

import socket
import time
from collections import defaultdict, deque
from typing import TypeVar

from .codec import Message
from .messages import StepDone, StepRequest

M = TypeVar("M", bound=Message)

KEPT_OF_EACH_KIND = 10_000
TICKS_PER_REQUEST = 1000  # so that what the steps send does not overrun the socket's queue


class Client:
    """Messages that nobody has asked for yet are kept: the latest 10,000 of each kind."""

    def __init__(self, port: int = 9000, host: str = "127.0.0.1", timeout_s: float = 10) -> None:
        self.timeout_s = timeout_s
        self._kept: dict[int, deque[bytes]] = defaultdict(lambda: deque(maxlen=KEPT_OF_EACH_KIND))
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        self._socket = socket.socket(family, socket.SOCK_DGRAM)
        self._socket.connect((host, port))
        self._socket.send(b"")  # says where this client is

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._socket.close()

    def send(self, message: Message) -> None:
        self._socket.send(message.ID.to_bytes(2, "little") + message.pack())

    def ask(self, request: Message, reply: type[M]) -> M:
        """Sends the request, and gives the first such reply that arrives after it."""
        self._keep_arrivals()
        self.send(request)
        return self._wait_for(reply)

    def receive(self, kind: type[M]) -> M:
        """The oldest message of that kind. If there is none, it waits for one."""
        kept = self._kept[kind.ID]
        return kind.unpack(kept.popleft()) if kept else self._wait_for(kind)

    def received(self, kind: type[M]) -> list[M]:
        """Takes all messages of that kind that have arrived, without waiting."""
        self._keep_arrivals()
        return [kind.unpack(payload) for payload in self._kept.pop(kind.ID, ())]

    def tick(self) -> int:
        """Reads the clock, in ticks of 10 ms."""
        return self.ask(StepRequest(0), StepDone).tick

    def step(self, ticks: int = 1) -> int:
        """Moves a `--lockstep` clock, and gives the new tick. All that was sent has then come."""
        while ticks > TICKS_PER_REQUEST:
            self.ask(StepRequest(TICKS_PER_REQUEST), StepDone)
            ticks -= TICKS_PER_REQUEST
        return self.ask(StepRequest(ticks), StepDone).tick

    def _read(self, timeout_s: float) -> tuple[int, bytes] | None:
        self._socket.settimeout(timeout_s)
        try:
            datagram = self._socket.recv(65_536)
        except (BlockingIOError, TimeoutError):
            return None
        return int.from_bytes(datagram[:2], "little"), datagram[2:]

    def _keep_arrivals(self) -> None:
        while arrival := self._read(0):
            self._kept[arrival[0]].append(arrival[1])

    def _wait_for(self, kind: type[M]) -> M:
        deadline = time.monotonic() + self.timeout_s
        while (left_s := deadline - time.monotonic()) > 0 and (arrival := self._read(left_s)):
            if arrival[0] == kind.ID:
                return kind.unpack(arrival[1])
            self._kept[arrival[0]].append(arrival[1])
        hint = "; only a server with --lockstep takes steps" if kind.ID == StepDone.ID else ""
        raise TimeoutError(f"no {kind.__name__} within {self.timeout_s} s{hint}")
