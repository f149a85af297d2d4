"""A code: its parameters, and the encoding of the caller's own packets."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

from . import _core
from ._arguments import Array, Packets, WritablePackets
from ._arrays import packet_allocator

Layout = Literal["interleaved", "dense", "layered"]
Generator = Literal["cauchy", "jerasure", "backblaze"]


class _Prepared:
    """Keeps the library's code in a slot, so that vars() of a Code gives its parameters and nothing else."""

    __slots__ = ("_prepared",)
    _prepared: _core.Code

    @property
    def _handle(self) -> _core.Code:
        if not hasattr(self, "_prepared"):
            object.__setattr__(self, "_prepared", prepared_code(**vars(self)))
        return self._prepared

    def __getstate__(self) -> dict[str, Any]:
        return vars(self)


@dataclass(frozen=True)
class Code(_Prepared):
    """A code, given by its parameters. They are also keywords of encode(), encode_file() and simulate().

    Only n and k are needed; None is chosen to suit the rest. In a result, and in resolved(), every choice is
    filled in. The parameters are checked when the code is first used. Threads may share one.

    The code turns `source_packets` packets into `node_packets` for each node. Slot s of node i is packet
    i * node_packets + s, and the first packets are the source itself.
    """

    n: int
    """Nodes."""
    k: int
    """Any k nodes restore the data."""
    units: int = 1
    """Disks of a node, in a store."""
    packets: int | None = None
    """Packets that a node holds of each segment."""
    field: int | None = None
    """8, 16 or 32."""
    layout: Layout | None = None
    generator: Generator | None = None
    """ISA-L's matrix, Jerasure's or Backblaze's, for the interleaved layout."""
    r: int = 1
    """Nodes damaged in the loss that the code is designed for."""
    lose: int | None = None
    """Packets that each of them loses."""
    beta: int | None = None
    """Packets that each helper sends. None is minimum storage."""
    sampled: bool = False
    """Allows searched repairs that are too wide to verify in full."""
    layer_constant: int | None = None
    """The field element from which a layered code is built."""
    depth: int | None = None
    """Implies the layered layout. A deeper code has more packets, and repairs with less traffic."""
    helpers: int | None = None
    """How many nodes the cheap repair needs, so that the others may be away. None is all that are whole."""

    def resolved(self) -> Code:
        """Return the same code with every choice filled in."""
        return _core.resolved_code(code=self._handle)

    @property
    def node_packets(self) -> int:
        """The packets that each node holds, whether `packets` gave that or left it to be chosen."""
        return _core.node_packets(code=self._handle)

    @property
    def source_packets(self) -> int:
        """The packets that the data is cut into."""
        return _core.source_packets(code=self._handle)

    @property
    def caveat(self) -> str:
        """Mostly empty. Else why its repairs will cost more than designed, or its bytes may surprise."""
        return _core.code_caveat(code=self._handle)

    def generator_matrix(self) -> Array:
        """Return the matrix that has a row for each of the n * node_packets packets. It needs NumPy.

        Field.matmul() of this and the source gives every packet.
        """
        return _core.generator_matrix(code=self._handle)

    def encode(self, source: Packets, *, out: WritablePackets | None = None) -> Array:
        """Return the parity: the packets that follow the `source_packets` packets of `source`."""
        return _core.encode_packets(code=self._handle, source=source, out=out, allocate=packet_allocator())

    def encode_node(self, node: int, source: Packets, *, out: WritablePackets | None = None) -> Array:
        """Return the packets of one node, as they are first encoded."""
        if node is None:
            raise TypeError("node is None, which is not an integer")
        return _core.encode_packets(
            code=self._handle, node=node, source=source, out=out, allocate=packet_allocator())


def prepared_code(n: int, k: int, **options: Any) -> _core.Code:
    """The library's one bounded cache keeps the matrices of recent codes, so none is kept here."""
    return _core.make_code(**vars(Code(n, k, **options)))
