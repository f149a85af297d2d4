"""Plain Reed-Solomon codes on whole buffers."""

from __future__ import annotations

from typing import Iterable, Sequence

from . import _core
from ._arguments import Buffer
from .errors import InvalidError, UnrecoverableError
from .results import Generator


class ReedSolomon:
    """An (n, k) code whose buffers 0 to k - 1 hold the data, and whose others hold parity.

    The bytes are ISA-L's ("cauchy", field 8) or Jerasure's ("jerasure"). There are no checksums, so the
    caller must know which buffers are lost. Threads may share one.
    """

    def __init__(self, n: int, k: int, generator: Generator = "cauchy", field: int = 8) -> None:
        self._coder = _core.ReedSolomon(n=n, k=k, generator=generator, field=field)
        self.n = n
        self.k = k

    def encode(self, data: Iterable[Buffer]) -> list[bytes]:
        """Return the n - k parity buffers of k data buffers of one length."""
        return self._coder.encode(data)

    def decode(self, buffers: Sequence[Buffer | None], wanted: Iterable[int] | None = None) -> list[bytes]:
        """Return the k data buffers, or the `wanted` ones, from all n buffers with None for the lost."""
        if len(buffers) != self.n:
            raise InvalidError(f"there are {len(buffers)} buffers and n is {self.n}; a lost one is None")
        left = {index: buffer for index, buffer in enumerate(buffers) if buffer is not None}
        if len(left) < self.k:
            raise UnrecoverableError(f"{len(left)} buffers are left, and decoding needs {self.k}")
        used = list(left)[:self.k]
        return self._coder.recover(
            [left[index] for index in used], used, range(self.k) if wanted is None else wanted)
