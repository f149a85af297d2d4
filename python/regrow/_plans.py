"""What to send of the caller's own packets, to repair them."""

from __future__ import annotations

from typing import Any, Iterable

from . import _core
from ._arguments import Array, Buffer, Packets, Progress, WritablePackets
from ._arrays import packet_allocator
from ._code import Code
from ._inventory import Inventory, handle_of
from .results import Method


class RepairPlan:
    """A checked repair. plan_repair() makes one, and it serves all data that has the same inventory.

    Each of the `senders` calls send(). Each of the `receivers` calls rebuild() with all that was sent. Then
    apply() records the new packets in the inventory. Threads may share one.
    """

    def __init__(self, handle: _core.RepairPlan) -> None:
        if not isinstance(handle, _core.RepairPlan):
            raise TypeError("a RepairPlan comes from plan_repair() or from RepairPlan.deserialize()")
        self._handle = handle

    def serialize(self) -> bytes:
        """Return the plan as bytes with a checksum, which C and C++ read too."""
        return _core.serialize_plan(plan=self._handle)

    @classmethod
    def deserialize(cls, data: Buffer) -> RepairPlan:
        """Read what serialize() wrote."""
        return cls(_core.deserialize_plan(data=data))

    def __reduce__(self) -> tuple[Any, ...]:
        return self.deserialize, (self.serialize(),)

    @property
    def code(self) -> Code:
        """The code, with every choice filled in."""
        return _core.plan_code(plan=self._handle)

    @property
    def senders(self) -> list[int]:
        """The nodes that send anything, in rising order."""
        return _core.senders(plan=self._handle)

    @property
    def receivers(self) -> list[int]:
        """The nodes that rebuild anything, in rising order. There are none if nothing needs repair."""
        return _core.receivers(plan=self._handle)

    @property
    def conventional_packets(self) -> int:
        """What Reed-Solomon repair of the same loss would send."""
        return _core.conventional_packets(plan=self._handle)

    @property
    def methods(self) -> list[Method]:
        """The methods that were used."""
        return _core.methods(plan=self._handle)

    @property
    def failure_probability(self) -> float:
        """0 if every set of nodes was checked; else a bound on the chance that given k cannot decode."""
        return _core.failure_probability(plan=self._handle)

    @property
    def assumed_nodes(self) -> list[int]:
        """Nodes that are away or skipped, and hold nothing. If there are any, the plan is not verified.

        It assumes that they hold their original packets. When they are back, plan again with what they hold.
        """
        return _core.assumed_nodes(plan=self._handle)

    @property
    def notes(self) -> list[str]:
        """Why a method other than the one asked for, or than the cheapest, was used."""
        return _core.notes(plan=self._handle)

    def sent_packets(self, node: int | None = None) -> int:
        """Count the broadcasts of one node, or of all. Each counts once, however many nodes hear it."""
        return _core.sent_packets(plan=self._handle, node=node)

    def slots_read_to_send(self, node: int) -> list[int]:
        """List the slots that send() reads on this node."""
        return _core.slots_read_to_send(plan=self._handle, node=node)

    def slots_rebuilt(self, node: int) -> list[int]:
        """List the slots that rebuild() makes for this node."""
        return _core.slots_rebuilt(plan=self._handle, node=node)

    def slot_sent_unchanged(self, node: int, broadcast: int) -> int | None:
        """Name the slot whose packet is that one of the node's broadcasts, or None if it must be computed."""
        return _core.slot_sent_unchanged(plan=self._handle, node=node, broadcast=broadcast)

    def send_matrix(self, node: int) -> Array:
        """Return what send() multiplies by: a row for each broadcast, and a column for each slot."""
        return _core.send_matrix(plan=self._handle, node=node)

    def rebuild_matrix(self, node: int) -> Array:
        """Return what rebuild() multiplies by, with a row for each slot that it makes.

        The columns stand for all the broadcasts, and then for the node's own slots.
        """
        return _core.rebuild_matrix(plan=self._handle, node=node)

    def send(self, node: int, stored: Packets, *, out: WritablePackets | None = None) -> Array:
        """Return the node's broadcasts. `stored` has a packet for each slot, or None where it is not read."""
        return _core.send_packets(
            plan=self._handle, node=node, stored=stored, out=out, allocate=packet_allocator())

    def rebuild(
        self, node: int, broadcasts: Packets, stored: Packets | None = None, *,
        out: WritablePackets | None = None,
    ) -> Array:
        """Return a packet for each of slots_rebuilt(node).

        `broadcasts` are those of all the senders, in their order. `stored` has a packet for each slot, or
        None for a lost one, and a node that has lost all can leave it out. It is not changed, unless `out`
        names its rebuilt slots.
        """
        return _core.rebuild_packets(
            plan=self._handle, node=node, broadcasts=broadcasts, stored=stored, out=out,
            allocate=packet_allocator())

    def fits(self, inventory: Inventory, node: int) -> bool:
        """Say whether the node holds what it held when the plan was made, which send() cannot tell."""
        return _core.plan_fits(plan=self._handle, inventory=handle_of(inventory), node=node)

    def apply(self, inventory: Inventory, node: int | None = None) -> None:
        """Record what one node, or every node, has rebuilt. Raise InvalidError if the plan is stale."""
        _core.record_repair(plan=self._handle, inventory=handle_of(inventory), node=node)


def plan_repair(
    inventory: Inventory, *, method: Method = "auto", skip: Iterable[int] = (), seed: int = 0,
    away: Iterable[int] = (),
    refresh: bool = False, progress: Progress = None,
) -> RepairPlan:
    """Plan the repair of every lost or weak packet. The keywords are those of repair().

    Nodes in `away` neither send nor are repaired, and the plan is verified against what the inventory says
    that they hold. Raise UnrecoverableError if the others' rank is below the code's source_packets.
    """
    return RepairPlan(_core.make_repair_plan(
        inventory=handle_of(inventory), method=method, skip=skip, seed=seed, refresh=refresh,
        away=away,
        progress=progress))
