"""What to fetch of the caller's own packets, to read some of them."""

from __future__ import annotations

import math
import sys
from numbers import Real
from typing import Any, Iterable, Mapping

from . import _core
from ._arguments import Array, Packets, WritablePackets
from ._arrays import numpy, packet_allocator, word_type
from ._inventory import Inventory, handle_of
from .results import Place, SlotRun


def _place(item: Any) -> Place:
    try:
        return Place(*item)
    except TypeError:
        raise TypeError(f"wanted holds {item!r}, which is no pair of a node and a slot") from None


def _costs(costs: Any) -> list[float]:
    if costs is None:
        return []
    # Going through a mapping would take its nodes for their costs.
    listed: list[Any]
    listed = list(costs) if isinstance(costs, Iterable) and not isinstance(costs, Mapping) else [None]
    if not all(isinstance(cost, Real) for cost in listed):
        raise TypeError(f"costs is {costs!r}, which is no list of a number for each node")
    # One that is too large for a float is as good as infinite, which the library refuses by its node.
    return [math.inf if abs(cost) > sys.float_info.max else float(cost) for cost in listed]


class ReadPlan:
    """What to fetch, and how to turn it into the wanted packets. plan_read() makes one.

    It serves all data that has the same inventory, and any range of bytes within the packets. Threads may
    share one.
    """

    def __init__(
        self, inventory: Inventory, wanted: Iterable[tuple[int, int]], costs: Iterable[float] | None = None,
    ) -> None:
        handle_of(inventory)
        self._inventory = inventory.copy()
        self._wanted = [_place(item) for item in wanted]
        self._costs = _costs(costs)
        self._handle, self._reads, self._runs = _core.make_read_plan(
            inventory=self._inventory._handle, costs=self._costs,
            nodes=[place.node for place in self._wanted], slots=[place.slot for place in self._wanted])

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._inventory, self._wanted, self._costs)

    @property
    def reads(self) -> list[Place]:
        """The (node, slot) of each packet to fetch, in rising order."""
        return list(self._reads)

    @property
    def runs(self) -> list[SlotRun]:
        """The same packets as runs of slots, for ranged requests."""
        return list(self._runs)

    def apply(self, packets: Packets, *, out: WritablePackets | None = None) -> Array:
        """Return the wanted packets, in the order of asking, from one for each of `reads`."""
        return _core.apply_read_plan(plan=self._handle, packets=packets, out=out, allocate=packet_allocator())

    def matrix(self) -> Array:
        """Return what apply() multiplies by: a row for each wanted packet, and a column for each read."""
        width = self._inventory.code.field or 8
        return self.apply(numpy().identity(len(self._reads), word_type(width // 8)))


def plan_read(
    inventory: Inventory, wanted: Iterable[tuple[int, int]], *, costs: Iterable[float] | None = None,
) -> ReadPlan:
    """Say what to fetch for the `wanted` (node, slot) pairs, each meaning that packet as first encoded.

    `costs` has the cost of one packet of each node, in any unit, and the plan then keeps their total low.
    Raise UnrecoverableError, which names a packet, if the survivors do not determine them all.
    """
    return ReadPlan(inventory, wanted, costs)
