"""Packets by their coefficients, which are the weight of each source packet in them."""

from __future__ import annotations

from typing import Any, Callable, Iterable

from . import _core
from ._arguments import Array, Packets, Remade, WritablePackets
from ._arrays import packet_allocator
from ._code import Code
from ._field import own_matrix


class Decoder:
    """Picks, from packets offered in any order, those that restore the source packets of a code.

    It looks at coefficients only, so once it is complete it serves all data with the same packets.
    """

    def __init__(self, code: Code) -> None:
        if not isinstance(code, Code):
            raise TypeError(f"code must be a regrow.Code, not {type(code).__name__}")
        self._code = code.resolved()
        self._accepted: list[list[int]] = []
        self._handle = _core.make_packet_decoder(code=code._handle)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._code,), self._accepted

    def __setstate__(self, accepted: list[list[int]]) -> None:
        for coefficients in accepted:
            self.add(coefficients)

    def add(self, coefficients: Iterable[int]) -> bool:
        """Offer a packet, and say whether it raised the rank. If so, decode() will want its bytes."""
        row = list(coefficients)
        is_new = _core.offer_packet(decoder=self._handle, coefficients=row)
        if is_new:
            self._accepted.append(row)
        return is_new

    def rank(self) -> int:
        """Count the packets that add() has accepted."""
        return len(self._accepted)

    def complete(self) -> bool:
        """Say whether that is the code's source_packets."""
        return self.rank() == self._code.source_packets

    def missing(self) -> list[int]:
        """List the source packets that are not themselves among the accepted ones."""
        return _core.missing_packets(decoder=self._handle)

    def decode(self, accepted: Packets, *, out: WritablePackets | None = None) -> Array:
        """Return every source packet, from the accepted packets in the order of their acceptance."""
        return self._decode(accepted, out, only_missing=False)

    def decode_missing(self, accepted: Packets, *, out: WritablePackets | None = None) -> Array:
        """Like decode(), but return only those of missing()."""
        return self._decode(accepted, out, only_missing=True)

    def matrix(self) -> Array:
        """Return what decode() multiplies by."""
        return _core.decoding_matrix(decoder=self._handle)

    def _decode(self, accepted: Packets, out: WritablePackets | None, only_missing: bool) -> Array:
        return _core.decode_accepted(
            decoder=self._handle, field=self._code.field, accepted=accepted, only_missing=only_missing,
            out=out, allocate=packet_allocator())


class Recoder(Remade):
    """Makes `count` new packets as random mixes of any that are at hand, without decoding. It needs NumPy.

    `held` has the coefficients of a packet in each row. The mixes are not verified: to store packets, use
    plan_repair(). Threads may share one.
    """

    _handle: _core.PacketRecoder
    _maker = staticmethod(_core.make_packet_recoder)

    def __init__(self, held: Array, count: int, seed: int, field: int = 8) -> None:
        held = own_matrix(held, field, "held")
        self._make(held=held, count=count, seed=seed, field=field)
        self._held_count = len(held)

    def coefficients(self) -> Array:
        """Return those of a new packet in each row. They must travel with it."""
        return _core.recoded_coefficients(recoder=self._handle)

    def recode(self, held: Packets, *, out: WritablePackets | None = None) -> Array:
        """Return the new packets, from the held ones in the order of their rows."""
        return _core.recode_held(
            recoder=self._handle, held=held, held_count=self._held_count, out=out,
            allocate=packet_allocator())


def correct_packets(
    coefficients: Array, packets: WritablePackets, is_right: Callable[[int, bytes], object], field: int = 8,
) -> list[int]:
    """Correct damaged packets in place, and list those that are still wrong. It needs NumPy.

    Row i of `coefficients` belongs to packet i. `is_right(i, data)` is the caller's checksum, and a packet is
    overwritten only with bytes that it has accepted. With s spare packets, up to s - 1 may be wrong at the
    same offset, and often s.
    """
    return _core.correct_damaged(
        coefficients=own_matrix(coefficients, field, "coefficients"), field=field, packets=packets,
        is_right=lambda packet, data: bool(is_right(packet, data)))
