"""Packs and unpacks the dataclasses of `messages`, by the layouts that they carry."""

import math
import struct
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, ClassVar, Protocol, TypeVar

S = TypeVar("S", bound="Struct")


class Codec(Protocol):
    size: int

    def pack(self, value: Any) -> bytes: ...

    def unpack(self, data: bytes) -> Any: ...


class Number:
    def __init__(self, letter: str) -> None:
        self._format = struct.Struct("<" + letter)
        self.size = self._format.size

    def pack(self, value: float) -> bytes:
        if not math.isfinite(value):
            raise ValueError(f"{value} is not finite")
        return self._format.pack(value)

    def unpack(self, data: bytes) -> Any:
        return self._format.unpack(data)[0]


class Choice:
    size = 1

    def __init__(self, kind: type[IntEnum]) -> None:
        self._kind = kind

    def pack(self, value: int) -> bytes:
        return bytes([self._kind(value)])

    def unpack(self, data: bytes) -> IntEnum:
        return self._kind(data[0])


class Text:
    def __init__(self, size: int) -> None:
        self.size = size

    def pack(self, value: str) -> bytes:
        data = value.encode()
        if len(data) > self.size:
            raise ValueError(f"{len(data)} bytes, where {self.size} fit")
        return data.ljust(self.size, b"\0")

    def unpack(self, data: bytes) -> str:
        return data.partition(b"\0")[0].decode(errors="replace")


class Array:
    def __init__(self, element: Codec, length: int) -> None:
        self.element, self.length, self.size = element, length, element.size * length

    def pack(self, value: Any) -> bytes:
        if len(value) > self.length:
            raise ValueError(f"{len(value)} entries, where {self.length} fit")
        return b"".join(map(self.element.pack, value)).ljust(self.size, b"\0")

    def unpack(self, data: bytes) -> tuple[Any, ...]:
        step = self.element.size
        return tuple(self.element.unpack(data[at:at + step]) for at in range(0, len(data), step))


class Nested:
    def __init__(self, kind: type["Struct"]) -> None:
        self._kind, self.size = kind, kind.SIZE

    def pack(self, value: "Struct") -> bytes:
        if not isinstance(value, self._kind):
            raise TypeError(f"{value!r} is not a {self._kind.__name__}")
        return value.pack()

    def unpack(self, data: bytes) -> "Struct":
        return self._kind.unpack(data)


@dataclass(frozen=True)
class Field:
    name: str
    offset: int
    codec: Codec
    #: For a list: the offset and type of the number that says how much of it is in use
    count: tuple[int, Number] | None = None

    def write(self, value: Any, payload: bytearray) -> None:
        payload[self.offset:self.offset + self.codec.size] = self.codec.pack(value)
        if self.count:
            at, number = self.count
            payload[at:at + number.size] = number.pack(len(value))

    def read(self, payload: bytes) -> Any:
        data = payload[self.offset:self.offset + self.codec.size]
        if self.count and isinstance(self.codec, Array):
            at, number = self.count
            used = number.unpack(payload[at:at + number.size])
            if used > self.codec.length:
                raise ValueError(f"{self.name}: {used} entries, where {self.codec.length} fit")
            data = data[:used * self.codec.element.size]
        return self.codec.unpack(data)


class Struct:
    SIZE: ClassVar[int]
    LAYOUT: ClassVar[tuple[Field, ...]]

    def pack(self) -> bytes:
        """The payload. Raises ValueError, which names the field, for a value that does not fit."""
        payload = bytearray(self.SIZE)
        for field in self.LAYOUT:
            try:
                field.write(getattr(self, field.name), payload)
            except (struct.error, OverflowError, TypeError, ValueError) as error:
                raise ValueError(f"{type(self).__name__}.{field.name}: {error}") from None
        return bytes(payload)

    @classmethod
    def unpack(cls: type[S], payload: bytes) -> S:
        if len(payload) != cls.SIZE:
            raise ValueError(f"{cls.__name__} takes {cls.SIZE} bytes, not {len(payload)}")
        return cls(**{field.name: field.read(payload) for field in cls.LAYOUT})


class Message(Struct):
    ID: ClassVar[int]
