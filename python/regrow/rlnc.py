"""Random linear network coding, for packets on a lossy link.

StreamEncoder and StreamDecoder protect a live stream of datagrams. ObjectEncoder and ObjectDecoder carry one
large object with no feedback. Encoder, Recoder and Decoder serve where a relay should mix packets.

For those three, data travels in generations, each cut into at most `symbols` symbols of `symbol_size` bytes.
A receiver needs about as many packets as the data has symbols, and any will do. Senders, relays and receivers
must agree on `symbols`, `symbol_size` and `field`. Senders or relays that serve one receiver need different
seeds.
"""

from __future__ import annotations

from typing import NamedTuple

from . import _core
from ._arguments import Buffer, WritableBuffer
from ._rlnc_object import ObjectDecoder, ObjectEncoder, ObjectInfo, inspect_object
from ._rlnc_roles import Receiver, Sender
from ._rlnc_stream import Datagram, Gap, StreamDecoder, StreamEncoder

__all__ = [
    "Datagram", "Decoder", "Encoder", "Gap", "ObjectDecoder", "ObjectEncoder", "ObjectInfo", "PacketInfo",
    "Recoder", "StreamDecoder", "StreamEncoder", "inspect", "inspect_object",
]


class PacketInfo(NamedTuple):
    """What a packet says of itself. `size` is the bytes of data in its generation."""

    symbols: int
    symbol_size: int
    field: int
    generation: int
    size: int


def inspect(packet: Buffer) -> PacketInfo | None:
    """Read a packet's header. Return None unless the packet is whole and undamaged."""
    fields = _core.inspect_packet(packet=packet)
    return None if fields is None else PacketInfo(*fields)


class Encoder(Sender):
    """Makes as many packets as are wanted. A systematic one first sends each symbol as it is."""

    _coder: _core.Encoder

    def __init__(
        self, symbols: int, symbol_size: int, field: int = 8, systematic: bool = True, seed: int = 0,
    ) -> None:
        self._coder = _core.Encoder(
            symbols=symbols, symbol_size=symbol_size, field=field, systematic=systematic, seed=seed)

    def reset(self, data: Buffer, generation: int) -> None:
        """Start a generation from its first packet.

        `data` is borrowed until the next reset(), and must not change while packets are written.
        """
        self._coder.reset(data, generation)

    @property
    def position(self) -> int:
        """The place of the next packet in the generation's sequence, which reset() starts at 0."""
        return self._coder.position()

    def seek(self, position: int) -> None:
        """Go on from that place. To return to a generation, reset() to it and seek() to where it was left."""
        self._coder.seek(position)


class Recoder(Sender, Receiver):
    """A relay: makes new packets from those that it has heard, without decoding them.

    Unless `systematic` is false, it first repeats each plain symbol that it has heard.
    """

    _coder: _core.Recoder

    def __init__(
        self, symbols: int, symbol_size: int, field: int = 8, systematic: bool = True, seed: int = 0,
    ) -> None:
        self._coder = _core.Recoder(
            symbols=symbols, symbol_size=symbol_size, field=field, systematic=systematic, seed=seed)

    def reset(self, generation: int) -> None:
        """Forget all packets, and wait for those of this generation."""
        self._coder.reset(generation)


class Decoder(Receiver):
    """Restores a generation from the packets of encoders and relays, in any order."""

    _coder: _core.Decoder

    def __init__(self, symbols: int, symbol_size: int, field: int = 8) -> None:
        self._coder = _core.Decoder(symbols=symbols, symbol_size=symbol_size, field=field, seed=0)

    def reset(self, output: WritableBuffer, generation: int) -> None:
        """Start a generation. `output`, such as a bytearray, needs room for the data.

        It is borrowed until the generation is complete, or until the next reset(). If the decoded data does
        not have the hash that its packets state, add() refuses the last one and the decoder starts again.
        """
        self._coder.reset(output, generation)

    @property
    def size(self) -> int:
        """The bytes of data in the generation; 0 until a packet has said."""
        return self._coder.size()

    def ready(self, symbol: int) -> bool:
        """Say whether this symbol of the data is in the output yet."""
        return self._coder.ready(symbol)

    def complete(self) -> bool:
        """Say whether the first `size` bytes of the output are the data."""
        return self._coder.complete()
