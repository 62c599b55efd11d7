"""One socket to a running `simrun serve`."""

import socket
import time
from collections import defaultdict, deque
from typing import TypeVar

from .codec import Message
from .messages import StepDone, StepRequest

M = TypeVar("M", bound=Message)

MAX_TICKS_PER_REQUEST = 10_000  # so that `timeout_s` need not grow with the length of a step


class MessagesLost(RuntimeError):
    """Some datagrams that the server sent did not arrive."""


class SessionEnded(RuntimeError):
    """The server has reached `--duration` or a [[stop]], and is gone."""

    def __init__(self, tick: int) -> None:
        super().__init__(f"the session ended at tick {tick}, and the server answers no more")
        self.tick = tick


class Client:
    """Messages that nobody has asked for yet are kept until they are taken."""

    def __init__(self, port: int = 9000, host: str = "127.0.0.1", timeout_s: float = 10) -> None:
        self.timeout_s = timeout_s
        self._kept: dict[int, deque[bytes]] = defaultdict(deque)
        self._arrived_since_done = 0
        self._last_tick: int | None = None  # once the session is over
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
        self._refuse_if_ended()
        self._keep_arrivals()  # so that replies do not pile up in the socket
        self._socket.send(message.ID.to_bytes(2, "little") + message.pack())

    def ask(self, request: Message, reply: type[M]) -> M:
        """Sends the request, and gives the first such reply that arrives after it."""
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
        return self._request_steps(0).tick

    def step(self, ticks: int = 1) -> int:
        """Moves a `--lockstep` clock, and gives the new tick. All that was sent has then come.

        Raises SessionEnded if the session ends short of that tick.
        """
        if ticks < 0:
            raise ValueError(f"cannot take {ticks} steps")
        done = self._request_steps(0)
        goal = done.tick + ticks
        while done.tick < goal or done.has_more:
            done = self._request_steps(min(max(goal - done.tick, 0), MAX_TICKS_PER_REQUEST))
        return done.tick

    def _request_steps(self, ticks: int) -> StepDone:
        done = self.ask(StepRequest(ticks), StepDone)
        arrived, self._arrived_since_done = self._arrived_since_done, 0
        if done.is_over:
            self._last_tick = done.tick
        if arrived < done.datagrams:
            raise MessagesLost(f"{done.datagrams - arrived} of the {done.datagrams} datagrams sent "
                               f"up to tick {done.tick} did not arrive")
        return done

    def _refuse_if_ended(self) -> None:
        if self._last_tick is not None:
            raise SessionEnded(self._last_tick)

    def _read(self, timeout_s: float) -> tuple[int, bytes] | None:
        self._socket.settimeout(timeout_s)
        try:
            datagram = self._socket.recv(65_536)
        except (BlockingIOError, TimeoutError):
            return None
        message_id = int.from_bytes(datagram[:2], "little")
        if message_id != StepDone.ID:
            self._arrived_since_done += 1
        return message_id, datagram[2:]

    def _keep_arrivals(self) -> None:
        while arrival := self._read(0):
            self._kept[arrival[0]].append(arrival[1])

    def _wait_for(self, kind: type[M]) -> M:
        self._refuse_if_ended()
        deadline = time.monotonic() + self.timeout_s
        while (left_s := deadline - time.monotonic()) > 0 and (arrival := self._read(left_s)):
            if arrival[0] == kind.ID:
                return kind.unpack(arrival[1])
            self._kept[arrival[0]].append(arrival[1])
        raise TimeoutError(f"no {kind.__name__} within {self.timeout_s} s; if the server dropped "
                           "a request, its standard error says why")
