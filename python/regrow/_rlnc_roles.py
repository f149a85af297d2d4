"""The calls that the coders for generations and for objects share."""

from __future__ import annotations

from . import _core
from ._arguments import Buffer, WritableBuffer


class Sender:
    _coder: _core.Encoder | _core.Recoder | _core.ObjectEncoder

    @property
    def packet_size(self) -> int:
        """The bytes of each packet that it writes."""
        return self._coder.packet_size()

    def write(self, buffer: WritableBuffer) -> int:
        """Fill `buffer` with as many new packets as fit, and return their number."""
        return self._coder.write(buffer)

    def packets(self, count: int) -> list[bytes]:
        """Return `count` new packets, or none from a relay that has heard nothing."""
        return self._coder.packets(count)


class Receiver:
    _coder: _core.Recoder | _core.Decoder | _core.ObjectDecoder

    def add(self, packet: Buffer) -> bool:
        """Say whether the packet was new. One that is short, damaged or foreign is not, and harms nothing.

        After many packets of other data, and none that is new, it starts again with those, as their sender
        may have restarted.
        """
        return self._coder.add(packet)

    @property
    def refusal(self) -> str:
        """Why the last add() refused its packet; empty if the packet was sound."""
        return self._coder.refusal()

    @property
    def rank(self) -> int:
        """How many packets were new."""
        return self._coder.rank()
