"""Writes to the source packets of a Code."""

from __future__ import annotations

from typing import Any, Iterable, Optional

from . import _core
from ._arguments import Buffer, Packets, WritableBuffer, WritablePackets
from ._inventory import Inventory, handle_of
from ._transform import Transform
from .results import Place


class UpdatePlan:
    """Which packets a write to some source packets changes, and how. plan_update() makes one.

    It serves all data that has the same inventory, and any range of bytes within the packets. Threads may
    share one.
    """

    def __init__(self, inventory: Inventory, source_packets: Iterable[int]) -> None:
        handle_of(inventory)
        self._inventory = inventory.copy()
        self._sources = list(source_packets)
        self._handle = _core.make_update_plan(inventory=self._inventory._handle, source_packets=self._sources)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._inventory, self._sources)

    @property
    def writes(self) -> list[Place]:
        """The (node, slot) of each packet to fetch and rewrite, the source packets too, in rising order."""
        return _core.update_writes(plan=self._handle)

    def apply(self, changes: Packets, packets: WritablePackets) -> None:
        """Change the packets of `writes` in place. A source packet's change is its old bytes XOR its new."""
        _core.apply_update_plan(plan=self._handle, changes=changes, packets=packets)

    def transform(self) -> Transform:
        """Return the map from the changes to what must be XORed into each of `writes`."""
        return Transform._around(_core.update_transform(plan=self._handle), self.transform)


def plan_update(inventory: Inventory, source_packets: Iterable[int]) -> UpdatePlan:
    """Prepare writes to these source packets, for all nodes, whether their packets are fresh or repaired."""
    return UpdatePlan(inventory, source_packets)


def update_packets(
    inventory: Inventory, node: int, source_packet: int, change: Buffer,
    stored: Iterable[Optional[WritableBuffer]],
) -> None:
    """Prepare and make one write, on one node. `stored` has a packet for each slot, or None if it is lost."""
    _core.update_node(
        inventory=handle_of(inventory), node=node, source_packet=source_packet, change=[change],
        stored=stored)
