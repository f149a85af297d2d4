"""One object of any size, sent as an endless run of packets that describe and check themselves."""

from __future__ import annotations

from typing import NamedTuple

from . import _core
from ._arguments import Buffer
from ._rlnc_roles import Receiver, Sender


class ObjectInfo(NamedTuple):
    """What a packet says of its object. `hash` is its XXH3-64, and it needs at least `symbols` packets."""

    size: int
    hash: int
    symbol_size: int
    symbols: int


def inspect_object(packet: Buffer) -> ObjectInfo | None:
    """Read the header of an ObjectEncoder's packet. Return None unless the packet is whole and undamaged."""
    fields = _core.inspect_object(packet=packet)
    return None if fields is None else ObjectInfo(*fields)


class ObjectEncoder(Sender):
    """Sends an object's symbols as they are, and then Reed-Solomon parity for as long as it is asked.

    `data` is borrowed, and must not change while this lives. `symbol_size` is even, and at most 65,536.
    """

    _coder: _core.ObjectEncoder

    def __init__(self, data: Buffer, symbol_size: int = 1280) -> None:
        self._coder = _core.ObjectEncoder(data=data, symbol_size=symbol_size)

    @property
    def info(self) -> ObjectInfo:
        """What its packets say."""
        return ObjectInfo(*self._coder.info())

    @property
    def position(self) -> int:
        """How far the run of packets has come."""
        return self._coder.position()

    def seek(self, position: int) -> None:
        """Go on from that place, as a sender does that has restarted, or shares the work with another."""
        self._coder.seek(position)


class ObjectDecoder(Receiver):
    """Restores an object from its packets, in any order, and may join at any time.

    It refuses the packets of an object over `max_size` bytes, before it allocates anything for them.
    """

    _coder: _core.ObjectDecoder

    def __init__(self, max_size: int = 1 << 30) -> None:
        self._coder = _core.ObjectDecoder(max_size=max_size)

    def reset(self) -> None:
        """Forget the object, to wait for another."""
        self._coder.reset()

    @property
    def info(self) -> ObjectInfo | None:
        """What the packets say of the object; None until one has come."""
        fields = self._coder.info()
        return None if fields is None else ObjectInfo(*fields)

    def complete(self) -> bool:
        """Say whether the object is restored, and has its hash."""
        return self._coder.complete()

    @property
    def data(self) -> bytes:
        """The object. Raises UnrecoverableError unless complete()."""
        return self._coder.data()
