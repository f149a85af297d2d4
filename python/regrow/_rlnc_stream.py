"""The sliding window code of RFC 8681, for a live stream of datagrams."""

from __future__ import annotations

from typing import NamedTuple

from . import _core
from ._arguments import Buffer


class Datagram(NamedTuple):
    """A datagram, which fills `symbols` symbols from `first_symbol` on. The next one starts after them.

    `recovered` says whether it was worked out from repair packets.
    """

    data: bytes
    first_symbol: int
    symbols: int
    flow: int
    recovered: bool


class Gap(NamedTuple):
    """A run of `symbols` symbols, from `first_symbol` on, whose datagrams are lost for good."""

    first_symbol: int
    symbols: int


class StreamEncoder:
    """Sends each datagram at once, and makes a repair packet whenever one is wanted.

    A datagram and 3 more bytes fill symbols of `symbol_size` bytes, and a repair packet mixes the latest
    `window` symbols. `field` is 8, or 1 for GF(2). A `density` below 15 mixes only about (density + 1) / 16
    of the window. `history` matters only to the decoder, which must agree on all but those two.

    The packets have no checksum and do not say which kind they are, so the transport must see to both.
    """

    def __init__(
        self, symbol_size: int, window: int, *, max_datagram: int = 65535, first_symbol: int = 0,
        field: int = 8, density: int = 15, history: int | None = None,
    ) -> None:
        self._coder = _core.StreamEncoder(
            symbol_size=symbol_size, window=window, max_datagram=max_datagram, first_symbol=first_symbol,
            field=field, density=density, history=history)
        self._symbol_size = symbol_size

    def source(self, datagram: Buffer, flow: int = 0) -> bytes:
        """Take the datagram into the window, and return its source packet, which is 4 bytes longer.

        `flow`, up to 255, tells apart several flows that share one window. It is not in the source packet.
        """
        return self._coder.source(datagram, flow)

    def repair(self, symbols: int = 1) -> bytes:
        """Return a repair packet that makes up for that many lost symbols, or b"" if the window is empty."""
        return self._coder.repair(symbols, self._symbol_size)

    def acknowledge(self, symbol: int) -> bool:
        """Drop the symbols before a decoder's `acknowledgement` from the window, and say whether any were."""
        return self._coder.acknowledge(symbol)

    @property
    def next_symbol(self) -> int:
        """The number that the next datagram's first symbol will get."""
        return self._coder.next_symbol()


class StreamDecoder:
    """Takes packets in any order, and gives each datagram once, as soon as the packets determine it.

    It waits for a missing symbol until `history` later ones have been sent: by default twice the window, and
    at least 256. The other arguments are those of the StreamEncoder. If every datagram fits one symbol, say
    so with `max_datagram`, and it can also give a datagram that follows a lost one.
    """

    def __init__(
        self, symbol_size: int, window: int, *, max_datagram: int = 65535, first_symbol: int = 0,
        field: int = 8, density: int = 15, history: int | None = None,
    ) -> None:
        self._coder = _core.StreamDecoder(
            symbol_size=symbol_size, window=window, max_datagram=max_datagram, first_symbol=first_symbol,
            field=field, density=density, history=history)

    def source(self, packet: Buffer, flow: int = 0) -> list[Datagram]:
        """Take a source packet, and return the datagrams that are new: its own, and any that it frees."""
        return [Datagram(*fields) for fields in self._coder.source(packet, flow)]

    def repair(self, packet: Buffer) -> list[Datagram]:
        """Take a repair packet, and return the datagrams that are new."""
        return [Datagram(*fields) for fields in self._coder.repair(packet)]

    def flush(self) -> None:
        """Stop waiting for the missing symbols, as at the end of a stream, and list them in `lost`."""
        self._coder.flush()

    def reset(self) -> None:
        """Forget the stream, for a caller who knows that another begins."""
        self._coder.reset()

    @property
    def lost(self) -> list[Gap]:
        """What the last source(), repair() or flush() gave up, oldest first."""
        return [Gap(*fields) for fields in self._coder.lost()]

    @property
    def refusal(self) -> str:
        """Why the last packet was refused, as short, repeated, stale or foreign; empty if it was sound."""
        return self._coder.refusal()

    @property
    def acknowledgement(self) -> int:
        """The number of the first symbol that it still waits for, to send to StreamEncoder.acknowledge()."""
        return self._coder.acknowledgement()

    @property
    def restarts(self) -> int:
        """How often it has followed a sender that restarted. Each time, the numbers start anew."""
        return self._coder.restarts()
