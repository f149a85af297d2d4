"""Codes on whole buffers: any matrix, and Reed-Solomon."""

from __future__ import annotations

from typing import Any, Iterable, Optional, TypeVar, overload

from . import _core
from ._arguments import Array, Buffer, Packets, Remade, WritableBuffer, WritablePackets
from ._code import Code, Generator
from ._field import own_matrix
from ._trace_plan import TracePlan
from ._transform import Transform

Out = TypeVar("Out", bound=WritablePackets)


class LinearCode(Remade):
    """An (n, k) code for any matrix. Buffers 0 to k - 1 hold the data, and the others hold parity.

    Parity buffer i is the sum over j of parity_rows[i][j] times data buffer j. Giving a matrix needs NumPy,
    and local(), vandermonde() and zfec() do not. There are no checksums, so the caller must know which
    buffers are lost. Threads may share one.

    Buffers come as a list, or as an array with a row for each. A call writes into `out` and returns it, or
    else returns a list of bytes. `out` must not overlap the buffers that are read.
    """

    n: int
    k: int
    field: int
    _handle: _core.LinearCode
    _maker = staticmethod(_core.make_linear_code)

    def __init__(self, parity_rows: Array, field: int = 8) -> None:
        self._make(parity_rows=own_matrix(parity_rows, field, "parity_rows"), field=field)

    def _make(self, **keywords: object) -> None:
        super()._make(**keywords)
        self.n, self.k, self.field = _core.coder_shape(coder=self._handle)

    @staticmethod
    def local(data: int, groups: int, global_parities: int) -> LinearCode:
        """Make a locally repairable code: the data, one XOR for each group of it, then the global parities.

        Any global_parities + 1 losses can be restored, and one lost data buffer needs only its own group.
        """
        return _named("local", data=data, groups=groups, global_parities=global_parities)

    @staticmethod
    def vandermonde(n: int, k: int) -> LinearCode:
        """Make the code of ISA-L's gf_gen_rs_matrix, whose first two parity buffers are those of RAID-6.

        With more than three parity buffers, some losses of n - k may not be restored.
        """
        return _named("vandermonde", n=n, k=k)

    @staticmethod
    def zfec(n: int, k: int) -> LinearCode:
        """Make the code of zfec, in which any k buffers decode."""
        return _named("zfec", n=n, k=k)

    @overload
    def encode(self, data: Packets, *, out: None = None) -> list[bytes]:
        ...

    @overload
    def encode(self, data: Packets, *, out: Out) -> Out:
        ...

    def encode(self, data: Packets, *, out: WritablePackets | None = None) -> Any:
        """Return the n - k parity buffers of k data buffers of one length."""
        return _core.make_parity(coder=self._handle, data=data, out=out)

    @overload
    def decode(
        self, buffers: Packets, wanted: Iterable[int] | None = None, *, out: None = None,
    ) -> list[bytes]:
        ...

    @overload
    def decode(self, buffers: Packets, wanted: Iterable[int] | None = None, *, out: Out) -> Out:
        ...

    def decode(
        self, buffers: Packets, wanted: Iterable[int] | None = None, *, out: WritablePackets | None = None,
    ) -> Any:
        """Return the k data buffers, or the `wanted` ones, from a list of all n buffers.

        A buffer that is lost, or was not fetched, is None or empty. All the others must be of one length.
        Raise UnrecoverableError if they do not determine what is wanted.
        """
        return _core.recover(
            coder=self._handle, buffers=buffers, wanted=range(self.k) if wanted is None else wanted, out=out)

    def verify(self, buffers: Packets) -> bool:
        """Say whether the parity among all n buffers is that of their data."""
        return _core.verify_parity(coder=self._handle, buffers=buffers)

    def update(self, index: int, change: Buffer, parity: Iterable[Optional[WritableBuffer]]) -> None:
        """Bring the n - k parity buffers up to date, in place, with a write to data buffer `index`.

        `change` is the old bytes XOR the new. A parity buffer that does not depend on that one may be None.
        """
        _core.update_parity(coder=self._handle, index=index, change=[change], parity=parity)

    def reads(self, lost: Iterable[int], away: Iterable[int] = ()) -> list[int]:
        """List the fewest buffers to fetch, with none of `away`, to rebuild those in `lost`.

        The search is bounded, so for a matrix with many rows it may settle for more.
        """
        return _core.fewest_reads(coder=self._handle, lost=lost, away=away)

    def encoding(self) -> Transform:
        """Return what encode() applies. Its parts code a few buffers at a time."""
        return Transform._around(_core.make_encoding(coder=self._handle), self.encoding)

    def recovery(self, available: Iterable[int], wanted: Iterable[int]) -> Transform:
        """Prepare a decoding once, from the `available` buffers. A ReedSolomon takes exactly k of them."""
        available, wanted = list(available), list(wanted)
        handle = _core.make_recovery(coder=self._handle, available=available, wanted=wanted)
        return Transform._around(handle, self.recovery, available, wanted)


def _named(name: str, **counts: int) -> LinearCode:
    code = LinearCode.__new__(LinearCode)
    code._make(name=name, **counts)
    return code


class ReedSolomon(LinearCode):
    """The LinearCode in which any k buffers restore the others.

    The bytes are those of ISA-L's Cauchy matrix ("cauchy", field 8), of Jerasure ("jerasure"), or of
    Backblaze and klauspost ("backblaze", field 8). Parity from any other matrix decodes to wrong bytes, with
    no error. That includes ISA-L's gf_gen_rs_matrix, which is LinearCode.vandermonde(), and what klauspost
    writes for over 256 buffers.
    """

    _maker = staticmethod(_core.make_coder)

    def __init__(self, n: int, k: int, generator: Generator = "cauchy", field: int = 8) -> None:
        self._make(n=n, k=k, generator=generator, field=field)

    def correct(self, buffers: Iterable[Optional[WritableBuffer]], lost: Iterable[int] = ()) -> list[int]:
        """Find and mend wrong bytes in all n buffers, in place, and list the buffers that had any.

        To have a lost buffer restored too, give room for it and name it in `lost`. One that is None counts as
        lost, and is not restored.

        It succeeds if, at each offset, twice the wrong buffers plus the lost ones are at most n - k. Beyond
        that it raises UnrecoverableError and changes nothing, unless the damage looks like lesser damage to
        other data, which it then writes.
        """
        return _core.correct_buffers(coder=self._handle, buffers=buffers, lost=lost)

    def plan_trace_repair(self, lost: int, away: Iterable[int] = ()) -> TracePlan:
        """Plan to rebuild one buffer from a few bits of each byte of the others, but for those in `away`."""
        return TracePlan(_core.make_trace_plan(coder=self._handle, lost=lost, away=away))

    def as_code(self, packets: int) -> Code:
        """Return the same code with each buffer cut into `packets` equal runs, for plan_repair()."""
        return _core.coder_as_code(coder=self._handle, packets=packets)
